// With no map, in C: MPT takes a car through a corridor whose right wall bulges over its line.

#include <laneplan.h>
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 101, CAPACITY = 512 };

static void check(LaneplanStatus status) {
  if (status != LANEPLAN_STATUS_OK) {
    fprintf(stderr, "%s\n", laneplan_message());
    exit(EXIT_FAILURE);
  }
}

int main(void) {
  LaneplanPoint line[COUNT], left[COUNT], right[COUNT];
  for (int x = 0; x < COUNT; ++x) {
    line[x] = (LaneplanPoint){x, 0.0};
    left[x] = (LaneplanPoint){x, 4.0};
    right[x] = (LaneplanPoint){x, x >= 50 && x <= 60 ? 0.0 : -2.0};
  }
  const LaneplanState state = {.size = sizeof state, .pose = {5.0, 0.0, 0.0}, .speed = 5.0};
  const LaneplanMptInput input = {
      .size = sizeof input, .state = &state,
      .points = line, .point_count = COUNT,
      .left = left, .left_count = COUNT,
      .right = right, .right_count = COUNT,
  };

  LaneplanMpt* mpt = NULL;
  LaneplanPath* path = NULL;
  check(laneplan_mpt_new(NULL, NULL, &mpt));
  check(laneplan_mpt_plan_whole(mpt, &input, &path));

  LaneplanPathSummary summary = {.size = sizeof summary};
  LaneplanPathPoint points[CAPACITY] = {{.size = sizeof points[0]}};
  size_t count = 0;
  check(laneplan_path_summary(path, &summary));
  check(laneplan_path_points(path, points, CAPACITY, &count));
  double widest = 0.0;
  for (size_t index = 0; index < count; ++index) {
    if (points[index].pose.y > widest) widest = points[index].pose.y;
  }
  printf("%.2f m to the left, checked to %.0f m. %s\n", widest, summary.checked_until, summary.failure);
  const int is_clear = summary.failure[0] == '\0' && widest > 0.9;

  check(laneplan_path_free(path));
  check(laneplan_mpt_free(mpt));
  return is_clear ? EXIT_SUCCESS : EXIT_FAILURE;
}
