//! Lenient input: what is malformed is left out or made safe, and the rest is planned with.

use laneplan::ObjectClass::{Car, Pedestrian};
use laneplan::{
    Colour, Input, Light, Object, ObjectId, Point, Pose, Request, StopReason, Vector, VehicleState,
};
use laneplan_sim::Road;

use crate::run::Scene;

fn input() -> Input<'static> {
    Input::new(0.0, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0))
}

fn scene() -> Scene {
    Scene::on(Road::new(3.5).straight(200.0))
}

#[test]
fn one_bad_object_light_or_request_hides_nothing_else() {
    let person = Object::new(1, Pedestrian, Pose::new(60.0, 0.0, 0.0), 0.6, 0.6);
    let objects = [Object::new(2, Car, Pose::new(f64::NAN, 0.0, 0.0), 4.5, 1.8), person];
    let lights = [Light::new(999, Colour::Red)];
    let requests = [Request::MaxSpeed(5.0), Request::StopAt(Point::new(0.0, 500.0))];
    let bad = input().with_objects(&objects).with_lights(&lights).with_requests(&requests);
    assert!(scene().planner().plan(&bad).is_err());

    let plan = scene().planner().plan(&bad.lenient()).unwrap();
    let good = input().with_objects(&objects[1..]).with_requests(&requests[..1]);
    assert_eq!(plan.trajectory, scene().planner().plan(&good).unwrap().trajectory);
    let errors: Vec<String> = plan.input_errors.iter().map(ToString::to_string).collect();
    assert_eq!(errors.len(), 3);
    for (error, name) in errors.iter().zip(["object 2", "light 999", "request 1"]) {
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn a_malformed_object_that_has_a_place_is_still_stopped_for() {
    let car = Object::new(2, Car, Pose::new(60.0, 0.0, 0.0), 4.5, -1.8);
    let objects = [car.with_velocity(Vector::new(f64::INFINITY, 0.0))];
    let plan = scene().planner().plan(&input().with_objects(&objects).lenient()).unwrap();
    assert_eq!((plan.obstacle, plan.input_errors.len()), (Some(ObjectId(2)), 1));
    assert_ne!(plan.trajectory.stop.unwrap().reason, StopReason::Goal);
}

#[test]
fn a_malformed_state_is_an_error_all_the_same() {
    let mut bad = input().lenient();
    bad.state.speed = f64::NAN;
    assert!(scene().planner().plan(&bad).is_err());
}
