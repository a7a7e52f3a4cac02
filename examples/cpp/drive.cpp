// Drives past a parked car to a goal, in a closed loop.
// Usage: drive MAP RECORDING CYCLES. CYCLES gets each cycle's state and trajectory, with every digit.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <laneplan.hpp>
#include <set>
#include <sstream>

constexpr double cycle_time = 0.1;

// A vehicle that follows its trajectory exactly, one cycle later.
laneplan::State follow(const std::vector<laneplan::TrajectoryPoint>& points, laneplan::State state) {
  const auto is_later = [](const auto& point) { return point.time > cycle_time; };
  const auto next = std::find_if(points.begin(), points.end(), is_later);
  if (next == points.begin() || next == points.end()) return {state.pose, 0.0};
  const auto& last = *(next - 1);
  const double share = (cycle_time - last.time) / (next->time - last.time);
  const auto mix = [share](double from, double to) { return from + share * (to - from); };
  const double speed = mix(last.speed, next->speed);
  const double step = cycle_time * (state.speed + speed) / 2;
  const double turn = step * mix(last.curvature, next->curvature);
  state.pose.x += step * std::cos(state.pose.yaw + turn / 2);
  state.pose.y += step * std::sin(state.pose.yaw + turn / 2);
  state.pose.yaw += turn;
  return {state.pose, speed};
}

void write_cycle(std::ostream& cycles, const laneplan::Input& input,
                 const std::vector<laneplan::TrajectoryPoint>& points) {
  const auto& [x, y, yaw] = input.state.pose;
  cycles << std::setprecision(17) << input.time;
  for (double value : {x, y, yaw, input.state.speed}) cycles << ' ' << value;
  for (const auto& point : points) {
    for (double value : {point.pose.x, point.pose.y, point.pose.yaw, point.speed, point.time,
                         point.acceleration, point.curvature, point.distance, point.station}) {
      cycles << ' ' << value;
    }
  }
  cycles << '\n';
}

bool drive(const std::string& osm, std::ostream& recording, std::ostream& cycles) {
  const laneplan::Pose start{5, 0, 0};
  const laneplan::Pose goal{180, 0, 0};
  const auto map = laneplan::Map::read(osm);
  const auto route = laneplan::Route::find(map, start, goal);
  laneplan::Planner planner(map, route, recording, "wheel_base: 2.9", "speed_profile: {max_speed: 9}");

  laneplan::Input input;
  input.state = {start, 6.0};
  input.objects = {{1, LANEPLAN_OBJECT_CLASS_CAR, {90, -0.9, 0}, 4.5, 1.8}};
  std::set<std::string> seen;
  for (int cycle = 0; cycle < 600; ++cycle) {
    input.time = cycle * cycle_time;
    const laneplan::Plan plan = planner.plan(input);
    for (const auto& reason : plan.reasons()) {
      if (seen.insert(reason.reason).second) std::cout << input.time << " s: " << reason.sentence << '\n';
    }
    if (const auto violations = plan.violations(); !violations.empty()) {
      throw std::runtime_error(violations.front().sentence);
    }
    const auto points = plan.trajectory();
    write_cycle(cycles, input, points);
    input.state = follow(points, input.state);
    if (input.state.speed < 0.01 && std::abs(input.state.pose.x - goal.x) < 0.5) {
      planner.check_recording();
      std::cout << input.time << " s: arrived\n";
      return true;
    }
  }
  return false;
}

int main(int count, char** arguments) try {
  if (count != 4) throw std::runtime_error("usage: drive MAP RECORDING CYCLES");
  std::ostringstream osm;
  osm << std::ifstream(arguments[1], std::ios::binary).rdbuf();
  std::ofstream recording(arguments[2], std::ios::binary);
  std::ofstream cycles(arguments[3]);
  if (!drive(osm.str(), recording, cycles)) throw std::runtime_error("it has not arrived");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
