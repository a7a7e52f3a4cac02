// Makes each call of laneplan.hpp that drive.cpp does not, and checks what comes back.
// Usage: tour MAP

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <laneplan.hpp>
#include <sstream>

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("expected " + what);
}

template <class Call>
LaneplanStatus status_of(Call call) {
  try {
    call();
    return LANEPLAN_STATUS_OK;
  } catch (const laneplan::Error& error) {
    return error.status();
  }
}

double top_speed(const laneplan::Plan& plan) {
  double top = 0;
  for (const auto& point : plan.trajectory()) top = std::max(top, point.speed);
  return top;
}

// Someone who will either stay beside the road, or cross it at `x`.
laneplan::Object walker(std::uint64_t id, double x) {
  laneplan::Object object{id, LANEPLAN_OBJECT_CLASS_PEDESTRIAN, {x, -5, 1.57}, 0.5, 0.5, {0, 1}};
  object.predictions = {{0.3, 4, {{x, -5, 1.57}, {x, -4.9, 1.57}}}, {0.7, 10, {{x, -5, 1.57}, {x, 5, 1.57}}}};
  return object;
}

void tour_planner(const laneplan::Map& map) {
  const laneplan::Pose start{5, 0, 0};
  const auto route = laneplan::Route::through(map, {21}, {start, 0.0}, laneplan::Pose{180, 0, 0});
  laneplan::Planner planner(map, route);
  laneplan::Input input;
  const auto plan_afresh = [&] {
    planner.reset();
    return planner.plan(input);
  };
  const auto stop_reason = [&] {
    const auto plan = plan_afresh();
    return std::string(plan.summary().stop_reason);
  };
  input.state = {start, 5.0, 0.0, 0.0};

  input.objects = {walker(1, 170), walker(2, 40)};
  expect(stop_reason() == "obstacle", "a stop for the second object's second prediction");
  input.objects = {{3, LANEPLAN_OBJECT_CLASS_UNKNOWN, {60, -12, 0}}};
  input.objects[0].polygon = {{0, 0}, {2, 20}, {-2, 20}};
  expect(stop_reason() != "goal", "a stop for a polygon across the road");
  input.objects.clear();

  input.requests = {laneplan::Request::max_speed(6), laneplan::Request::stop_at({70, 0})};
  expect(stop_reason() == "requested" && top_speed(plan_afresh()) < 6.1, "both requests to hold");
  input.requests.clear();
  input.sensor_range = 25;
  expect(top_speed(plan_afresh()) < 7, "a short range to limit the speed");
  input.sensor_range.reset();

  input.lights = {{99, LANEPLAN_COLOUR_RED}};
  expect(status_of(plan_afresh) == LANEPLAN_STATUS_BAD_INPUT, "an unknown light to be refused");
  input.is_lenient = true;
  const auto lenient = plan_afresh();
  expect(std::string(lenient.summary().input_errors).find("99") != std::string::npos, "it to be listed");

  planner.set_params("speed_profile: {max_speed: 5.5}");
  expect(top_speed(plan_afresh()) < 5.6, "the new top speed");
  planner.set_goal(laneplan::Pose{60, 0, 0});
  planner.reroute(start);
  const auto shortened = plan_afresh();
  expect(std::abs(shortened.summary().stop_station - 60) < 0.1, "a stop at the new goal");
  planner.set_route(route);
  expect(status_of([&] { planner.check_recording(); }) == LANEPLAN_STATUS_NOT_RECORDING, "no recorder");
}

void tour_optimisers() {
  const std::vector<laneplan::Point> corner{{0, 0}, {40, 0}, {40, 40}};
  const auto fitted = laneplan::fit(corner, 4).points();
  expect(std::all_of(fitted.begin(), fitted.end(), [](auto& point) { return point.curvature < 0.3; }), "an arc");
  expect(laneplan::smooth({{0, 0}, {20, 0.2}, {40, 0}}).points().back().pose.x > 39, "the whole line");

  laneplan::MptInput input{1.0, {{5, 0, 0}, 5.0}, {{0, 0}, {100, 0}}, {{0, 3}, {100, 3}}, {{0, -3}, {100, -3}}};
  input.objects = {{7, LANEPLAN_OBJECT_CLASS_CAR, {50, 0, 0}, 4.5, 1.8}};
  input.station = 5;
  laneplan::Mpt mpt;
  const auto whole = mpt.plan_whole(input);
  expect(whole.objects().size() == 1 && !whole.objects()[0].is_passed, "the car to stay in the way");
  expect(std::string(whole.limits().at(0).reason) == "goal", "a stop at the line's end");

  input.is_open_ended = true;
  const auto cycle = mpt.plan(input);
  expect(cycle.limits().empty() && cycle.summary().checked_until > 90, "no goal");
  input.time = 0;
  expect(status_of([&] { mpt.plan(input); }) == LANEPLAN_STATUS_BAD_INPUT, "an earlier time to be refused");
  mpt.reset();
  mpt.plan(input);
}

int main(int count, char** arguments) try {
  if (count != 2) throw std::runtime_error("usage: tour MAP");
  std::ostringstream osm;
  osm << std::ifstream(arguments[1], std::ios::binary).rdbuf();
  const auto map = laneplan::Map::read(osm.str());
  expect(map.warnings().empty(), "a clean map");
  tour_planner(map);
  tour_optimisers();
  std::cout << "laneplan " << laneplan_version() << " does all of it\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
