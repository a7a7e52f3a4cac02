// laneplan for C++17: classes that own the handles of laneplan.h, which documents each call.
// A call that fails throws laneplan::Error. It is not safety-certified.

#ifndef LANEPLAN_HPP
#define LANEPLAN_HPP

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "laneplan.h"

namespace laneplan {

class Error : public std::runtime_error {
 public:
  Error(LaneplanStatus status, const char* message) : std::runtime_error(message), status_(status) {}
  LaneplanStatus status() const noexcept { return status_; }

 private:
  LaneplanStatus status_;
};

// A struct of laneplan.h, with its defaults and its size.
template <class T>
struct Sized : T {
  Sized() : T{} {
    static_assert(sizeof(Sized) == sizeof(T), "an array of these is passed as one of T");
    this->size = sizeof(T);
  }
};

using Point = LaneplanPoint;
using Pose = LaneplanPose;
using Summary = Sized<LaneplanSummary>;
using TrajectoryPoint = Sized<LaneplanTrajectoryPoint>;
using Reason = Sized<LaneplanReason>;
using Violation = Sized<LaneplanViolation>;
using PathSummary = Sized<LaneplanPathSummary>;
using PathPoint = Sized<LaneplanPathPoint>;
using PathLimit = Sized<LaneplanPathLimit>;
using PathObject = Sized<LaneplanPathObject>;

struct Light : LaneplanLight {
  Light(std::int64_t element, LaneplanColour shown) : LaneplanLight{sizeof(LaneplanLight), element, shown, 0, 0, 0} {}
};

struct Request : Sized<LaneplanRequest> {
  // The caller sets the fields that its kind has.
  explicit Request(LaneplanRequestKind wish) { kind = wish; }

  static Request stop_at(Point where) {
    Request request(LANEPLAN_REQUEST_KIND_STOP_AT);
    request.place = where;
    return request;
  }
  static Request max_speed(double limit) {
    Request request(LANEPLAN_REQUEST_KIND_MAX_SPEED);
    request.speed = limit;
    return request;
  }
};

struct Waypoint {
  Waypoint(Pose rear_axle, std::optional<double> road_height = {})
      : pose(rear_axle), height(road_height) {}
  Pose pose;
  std::optional<double> height;
};

struct State {
  Pose pose{};
  double speed = 0;
  std::optional<double> acceleration{};
  std::optional<double> steering_angle{};
};

struct Prediction {
  double probability = 1;
  double time_step = 0;
  std::vector<Pose> poses{};
};

struct Object {
  std::uint64_t id = 0;
  LaneplanObjectClass object_class = LANEPLAN_OBJECT_CLASS_UNKNOWN;
  Pose pose{};
  double length = 0;
  double width = 0;
  Point velocity{};
  std::vector<Prediction> predictions{};
  std::vector<Point> polygon{};
  LaneplanTurnSignal turn_signal = LANEPLAN_TURN_SIGNAL_NONE;
  bool hazard_lights = false;
};

struct Input {
  double time = 0;
  State state{};
  std::vector<Object> objects{};
  std::vector<Light> lights{};
  std::vector<Request> requests{};
  std::optional<double> sensor_range{};
  std::optional<std::uint64_t> approved_move{};
  bool approved = false;
  bool is_driven_manually = false;
  bool is_lenient = false;
};

struct MptInput {
  double time = 0;
  State state{};
  std::vector<Point> points{};
  std::vector<Point> left{};
  std::vector<Point> right{};
  std::vector<Object> objects{};
  std::optional<double> station{};
  bool is_open_ended = false;
};

namespace detail {

inline void check(LaneplanStatus status) {
  if (status != LANEPLAN_STATUS_OK) throw Error(status, laneplan_message());
}

template <class T>
using Handle = std::unique_ptr<T, LaneplanStatus (*)(T*)>;

// The handle that `call` gives through its last argument.
template <class T, class Call, class... Arguments>
Handle<T> create(LaneplanStatus (*release)(T*), Call call, Arguments... arguments) {
  T* handle = nullptr;
  check(call(arguments..., &handle));
  return {handle, release};
}

// Asks for the count, and then for the values.
template <class T, class Owner>
std::vector<Sized<T>> list(LaneplanStatus (*call)(const Owner*, T*, std::size_t, std::size_t*),
                           const Handle<Owner>& owner) {
  std::size_t count = 0;
  check(call(owner.get(), nullptr, 0, &count));
  std::vector<Sized<T>> values(count);
  check(call(owner.get(), values.data(), values.size(), &count));
  return values;
}

template <class T>
void set(T& value, std::uint32_t& is_given, const std::optional<T>& given) {
  value = given.value_or(T{});
  is_given = given.has_value();
}

inline Sized<LaneplanWaypoint> view(const Waypoint& given) {
  Sized<LaneplanWaypoint> waypoint;
  waypoint.pose = given.pose;
  set(waypoint.height, waypoint.has_height, given.height);
  return waypoint;
}

inline Sized<LaneplanState> view(const State& given) {
  Sized<LaneplanState> state;
  state.pose = given.pose;
  state.speed = given.speed;
  set(state.acceleration, state.has_acceleration, given.acceleration);
  set(state.steering_angle, state.has_steering_angle, given.steering_angle);
  return state;
}

// Objects as laneplan.h takes them. It points into `given`.
struct ObjectViews {
  explicit ObjectViews(const std::vector<Object>& given) : objects(given.size()) {
    std::size_t count = 0;
    for (const Object& object : given) count += object.predictions.size();
    predictions.reserve(count);  // So they stay where the objects point.
    for (std::size_t index = 0; index < given.size(); ++index) fill(objects[index], given[index]);
  }
  ObjectViews(const ObjectViews&) = delete;
  ObjectViews& operator=(const ObjectViews&) = delete;

  void fill(LaneplanObject& object, const Object& given) {
    object.id = given.id;
    object.object_class = given.object_class;
    object.pose = given.pose;
    object.length = given.length;
    object.width = given.width;
    object.velocity = given.velocity;
    object.polygon = given.polygon.data();
    object.corner_count = given.polygon.size();
    object.turn_signal = given.turn_signal;
    object.hazard_lights = given.hazard_lights;
    object.predictions = predictions.data() + predictions.size();
    object.prediction_count = given.predictions.size();
    for (const Prediction& one : given.predictions) {
      predictions.push_back({sizeof(LaneplanPrediction), one.probability, one.time_step,
                             one.poses.data(), one.poses.size()});
    }
  }

  std::vector<Sized<LaneplanObject>> objects;
  std::vector<LaneplanPrediction> predictions;
};

inline std::int32_t write(void* stream, const std::uint8_t* bytes, std::size_t length) noexcept {
  try {
    auto& output = *static_cast<std::ostream*>(stream);
    output.write(reinterpret_cast<const char*>(bytes), static_cast<std::streamsize>(length));
    return output.flush() ? 0 : 1;
  } catch (...) {
    return 1;
  }
}

}  // namespace detail

class Map {
 public:
  // From the content of one OSM file.
  static Map read(std::string_view osm, const std::optional<std::string>& projector_yaml = {}) {
    return read_tiles({osm}, projector_yaml);
  }

  static Map read_tiles(const std::vector<std::string_view>& tiles,
                        const std::optional<std::string>& projector_yaml = {}) {
    std::vector<LaneplanBytes> files;
    for (std::string_view tile : tiles) {
      files.push_back({reinterpret_cast<const std::uint8_t*>(tile.data()), tile.size()});
    }
    const char* projector = projector_yaml ? projector_yaml->c_str() : nullptr;
    return Map(detail::create(laneplan_map_free, laneplan_map_read, files.data(), files.size(), projector));
  }

  std::string warnings() const {
    const char* lines = nullptr;
    detail::check(laneplan_map_warnings(get(), &lines));
    return lines;
  }

  const LaneplanMap* get() const { return handle_.get(); }

 private:
  explicit Map(detail::Handle<LaneplanMap> handle) : handle_(std::move(handle)) {}
  detail::Handle<LaneplanMap> handle_;
};

class Route {
 public:
  static Route find(const Map& map, const Waypoint& start, const Waypoint& goal,
                    const std::string& params_yaml = {}) {
    const auto from = detail::view(start);
    const auto to = detail::view(goal);
    return Route(detail::create(laneplan_route_free, laneplan_route_find, map.get(), &from, &to,
                                params_yaml.c_str()));
  }

  static Route through(const Map& map, const std::vector<std::int64_t>& lanelets, const Waypoint& start,
                       const Waypoint& goal, const std::string& params_yaml = {}) {
    const auto from = detail::view(start);
    const auto to = detail::view(goal);
    return Route(detail::create(laneplan_route_free, laneplan_route_through, map.get(), lanelets.data(),
                                lanelets.size(), &from, &to, params_yaml.c_str()));
  }

  const LaneplanRoute* get() const { return handle_.get(); }

 private:
  explicit Route(detail::Handle<LaneplanRoute> handle) : handle_(std::move(handle)) {}
  detail::Handle<LaneplanRoute> handle_;
};

// The texts in its results live as long as it does, so a temporary gives none.
class Plan {
 public:
  explicit Plan(detail::Handle<LaneplanPlan> handle) : handle_(std::move(handle)) {}

  Summary summary() const& {
    Summary result;
    detail::check(laneplan_plan_summary(handle_.get(), &result));
    return result;
  }
  std::vector<TrajectoryPoint> trajectory() const { return detail::list(laneplan_plan_trajectory, handle_); }
  std::vector<Reason> reasons() const& { return detail::list(laneplan_plan_reasons, handle_); }
  std::vector<Violation> violations() const& { return detail::list(laneplan_plan_violations, handle_); }

  void summary() const&& = delete;
  void reasons() const&& = delete;
  void violations() const&& = delete;

 private:
  detail::Handle<LaneplanPlan> handle_;
};

class Planner {
 public:
  Planner(const Map& map, const Route& route, const std::string& vehicle_yaml = {},
          const std::string& params_yaml = {})
      : handle_(detail::create(laneplan_planner_free, laneplan_planner_new, map.get(), route.get(),
                               vehicle_yaml.c_str(), params_yaml.c_str())) {}

  // Records every call to `recording`, a binary stream that has to outlive the planner.
  Planner(const Map& map, const Route& route, std::ostream& recording,
          const std::string& vehicle_yaml = {}, const std::string& params_yaml = {})
      : handle_(detail::create(laneplan_planner_free, laneplan_planner_new_recorded, map.get(), route.get(),
                               vehicle_yaml.c_str(), params_yaml.c_str(), detail::write, &recording)) {}

  Plan plan(const Input& given) {
    const auto state = detail::view(given.state);
    const detail::ObjectViews views(given.objects);
    Sized<LaneplanInput> input;
    input.time = given.time;
    input.state = &state;
    input.objects = views.objects.data();
    input.object_count = views.objects.size();
    input.lights = given.lights.data();
    input.light_count = given.lights.size();
    input.requests = given.requests.data();
    input.request_count = given.requests.size();
    detail::set(input.sensor_range, input.has_sensor_range, given.sensor_range);
    detail::set(input.approved_move, input.has_approved_move, given.approved_move);
    input.approved = given.approved;
    input.is_driven_manually = given.is_driven_manually;
    input.is_lenient = given.is_lenient;
    return Plan(detail::create(laneplan_plan_free, laneplan_planner_plan, handle_.get(), &input));
  }

  void set_goal(const Waypoint& goal) {
    const auto waypoint = detail::view(goal);
    detail::check(laneplan_planner_set_goal(handle_.get(), &waypoint));
  }
  void reroute(const Waypoint& pose) {
    const auto waypoint = detail::view(pose);
    detail::check(laneplan_planner_reroute(handle_.get(), &waypoint));
  }
  void set_route(const Route& route) { detail::check(laneplan_planner_set_route(handle_.get(), route.get())); }
  void set_params(const std::string& params_yaml) {
    detail::check(laneplan_planner_set_params(handle_.get(), params_yaml.c_str()));
  }
  void reset() { detail::check(laneplan_planner_reset(handle_.get())); }
  void check_recording() const { detail::check(laneplan_planner_check_recording(handle_.get())); }

 private:
  detail::Handle<LaneplanPlanner> handle_;
};

// The texts in its results live as long as it does.
class Path {
 public:
  explicit Path(detail::Handle<LaneplanPath> handle) : handle_(std::move(handle)) {}

  PathSummary summary() const& {
    PathSummary result;
    detail::check(laneplan_path_summary(handle_.get(), &result));
    return result;
  }
  void summary() const&& = delete;
  std::vector<PathPoint> points() const { return detail::list(laneplan_path_points, handle_); }
  std::vector<PathLimit> limits() const& { return detail::list(laneplan_path_limits, handle_); }
  void limits() const&& = delete;
  std::vector<PathObject> objects() const { return detail::list(laneplan_path_objects, handle_); }

 private:
  detail::Handle<LaneplanPath> handle_;
};

inline Path fit(const std::vector<Point>& waypoints, double max_distance, const std::string& vehicle_yaml = {}) {
  return Path(detail::create(laneplan_path_free, laneplan_band_fit, waypoints.data(), waypoints.size(),
                             max_distance, vehicle_yaml.c_str()));
}

inline Path smooth(const std::vector<Point>& points, const std::string& params_yaml = {}) {
  return Path(detail::create(laneplan_path_free, laneplan_band_smooth, points.data(), points.size(),
                             params_yaml.c_str()));
}

class Mpt {
 public:
  explicit Mpt(const std::string& vehicle_yaml = {}, const std::string& params_yaml = {})
      : handle_(detail::create(laneplan_mpt_free, laneplan_mpt_new, vehicle_yaml.c_str(), params_yaml.c_str())) {}

  Path plan(const MptInput& input) { return optimise(laneplan_mpt_plan, input); }
  Path plan_whole(const MptInput& input) const { return optimise(laneplan_mpt_plan_whole, input); }
  void reset() { detail::check(laneplan_mpt_reset(handle_.get())); }

 private:
  template <class Call>
  Path optimise(Call call, const MptInput& given) const {
    const auto state = detail::view(given.state);
    const detail::ObjectViews views(given.objects);
    Sized<LaneplanMptInput> input;
    input.time = given.time;
    input.state = &state;
    input.points = given.points.data();
    input.point_count = given.points.size();
    input.left = given.left.data();
    input.left_count = given.left.size();
    input.right = given.right.data();
    input.right_count = given.right.size();
    input.objects = views.objects.data();
    input.object_count = views.objects.size();
    detail::set(input.station, input.has_station, given.station);
    input.is_open_ended = given.is_open_ended;
    return Path(detail::create(laneplan_path_free, call, handle_.get(), &input));
  }

  detail::Handle<LaneplanMpt> handle_;
};

}  // namespace laneplan

#endif  // LANEPLAN_HPP
