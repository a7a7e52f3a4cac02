// Plans the cycles that the `calls` bench has written to a folder, and prints the seconds that each takes.

#include <chrono>
#include <fstream>
#include <iostream>
#include <laneplan.hpp>
#include <sstream>

std::istream& operator>>(std::istream& line, laneplan::Pose& pose) { return line >> pose.x >> pose.y >> pose.yaw; }

laneplan::Input read_input(std::istream& lines) {
  laneplan::Input input;
  std::size_t count = 0;
  lines >> input.time >> input.state.pose >> input.state.speed >> count;
  input.objects.resize(count);
  for (auto& object : input.objects) {
    std::string kind;
    laneplan::Prediction prediction;
    lines >> object.id >> kind >> object.pose >> object.length >> object.width;
    lines >> object.velocity.x >> object.velocity.y >> prediction.time_step >> count;
    object.object_class = kind == "car" ? LANEPLAN_OBJECT_CLASS_CAR : LANEPLAN_OBJECT_CLASS_PEDESTRIAN;
    prediction.poses.resize(count);
    for (auto& pose : prediction.poses) lines >> pose;
    if (count > 0) object.predictions = {prediction};
  }
  return input;
}

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const std::string folder = arguments[1];
  std::ostringstream osm;
  osm << std::ifstream(folder + "/map.osm").rdbuf();
  std::ifstream lines(folder + "/cycles.txt");
  laneplan::Pose start{}, goal{};
  lines >> start >> goal;
  std::vector<laneplan::Input> inputs;
  while (lines >> std::ws && !lines.eof()) inputs.push_back(read_input(lines));

  const auto map = laneplan::Map::read(osm.str());
  laneplan::Planner planner(map, laneplan::Route::find(map, start, goal));
  std::ostringstream times;
  for (const auto& input : inputs) {
    const auto started = std::chrono::steady_clock::now();
    planner.plan(input).trajectory();
    times << std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() << '\n';
  }
  std::cout << times.str();
}
