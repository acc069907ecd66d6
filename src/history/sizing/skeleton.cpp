#include "history/sizing/skeleton.hpp"

#include "history/sketch_placement.hpp"

namespace trueup::history {
namespace {

constexpr double kParallel = 1e-7;

Vec3 tidy(const Vec3& v) {
  const auto round = [](double value) {
    return std::abs(value - std::round(value)) < 1e-10 ? std::round(value) : value;
  };
  return {round(v.x), round(v.y), round(v.z)};
}

std::array<bool, 2> symmetry_of(const Profile& profile, double tolerance) {
  const auto keeps = [&](const Vec2& x, bool flipped) {
    return match_strokes(seen_from(profile, {}, x, flipped), profile, tolerance).has_value();
  };
  const bool turns =
      keeps({-1, 0}, false) || (profile[0].size() > 1 && keeps(heading(kTurn / count_of(profile[0])), false));
  return {turns || keeps({-1, 0}, true), turns || keeps({1, 0}, true)};
}

/// Where a profile is not symmetric, its origin goes to `home` or else to its lowest handle, so that its numbers are
/// round.
void move_origin(Batch& batch, const std::array<bool, 2>& is_centred, const std::optional<Vec3>& home) {
  const Tool& first = batch.tools[0];
  const bool is_circular = !batch.spreads.empty() && batch.spreads[0].type == PatternType::circular;
  Rectangle box;
  for (const Vec2& handle : handles_of(first.profile)) box.add(handle);
  Vec2 shift = home && batch.tools.size() == 1 ? first.motion.section(*home) : box.low;
  for (const int d : {0, 1}) shift[d] = is_centred[d] || (is_circular && d == 1) ? 0 : shift[d];
  if (is_circular) batch.spreads[0].distance += shift.x;
  if (!is_circular) batch.plane.origin += first.motion.lifted(shift, 0);
  for (Tool& tool : batch.tools) {
    tool.motion.frame.origin = tool.motion.at(shift, 0);
    tool.profile = seen_from(std::move(tool.profile), shift, {1, 0});
  }
  if (!batch.is_mirrored()) return;
  const Vec3 way = batch.tools[1].motion.frame.origin - first.motion.frame.origin;
  batch.plane.origin = first.motion.frame.origin + way / 2;
  batch.spreads[0].distance = dot(way, batch.plane.z);
}

std::optional<Primitive> surface_of(const Tool& tool, const Stroke& stroke, double tolerance) {
  const Frame& frame = tool.motion.frame;
  const Carrier& carrier = stroke.carrier;
  const auto cone = [&](const Vec3& origin, double radius, double slope) -> Primitive {
    if (std::abs(slope) < kParallel) return Cylinder{origin, frame.z, radius};
    return Cone{origin, std::copysign(1.0, slope) * frame.z, radius, std::atan(std::abs(slope))};
  };
  if (!tool.motion.revolves) {
    if (stroke.is_arc())
      return cone(tool.motion.at(carrier.centre, 0), carrier.radius, stroke.sweep > 0 ? tool.flare : -tool.flare);
    return Plane{tool.motion.at(carrier.at(0), 0),
                 normalized(tool.motion.lifted(carrier.normal, 0) - tool.flare * frame.z)};
  }
  if (stroke.is_arc()) {
    const Vec3 centre = frame.global({0, 0, carrier.centre.y});
    if (std::abs(carrier.centre.x) < tolerance) return Sphere{centre, carrier.radius};
    return Torus{centre, frame.z, carrier.radius, carrier.centre.x};
  }
  const Vec2 point = carrier.at(carrier.parameter(stroke.at(0.5)));
  if (std::abs(carrier.normal.x) < kParallel) return Plane{frame.global({0, 0, point.y}), frame.z};
  if (point.x < tolerance) return std::nullopt;
  return cone(frame.global({0, 0, point.y}), point.x, -carrier.normal.y / carrier.normal.x);
}

bool lie_on(const Primitive& surface, std::span<const Vec3> points, double tolerance) {
  return std::ranges::all_of(points, [&](const Vec3& point) { return distance_to(surface, point) < tolerance; });
}

}  // namespace

std::optional<Point2> Operation::start_of(const Entity& entity) const {
  const Entity& before = entities[entity.before];
  if (entity.stroke.is_circle()) return moved(entity.centre, {1, 0}, entity.radius);
  if (!entity.stroke.is_arc() && !before.stroke.is_arc()) {
    const Vec2& a = before.stroke.carrier.normal;
    const Vec2& b = entity.stroke.carrier.normal;
    return moved(moved({}, quarter_turned(a) / cross(a, b), entity.offset), quarter_turned(b) / cross(b, a),
                 before.offset);
  }
  const Entity& arc = entity.stroke.is_arc() ? entity : before;
  const Entity& other = entity.stroke.is_arc() ? before : entity;
  const Carrier& circle = arc.stroke.carrier;
  const Vec2 out = unit(entity.stroke.from - circle.centre);
  // A line through the centre meets the circle at a fixed angle too.
  const bool is_radial = !other.stroke.is_arc() && std::abs(dot(out, other.stroke.carrier.normal)) < kParallel;
  if (!entity.is_smooth && !is_radial) return std::nullopt;
  const Vec2 way = other.stroke.is_arc()
                       ? unit(other.stroke.carrier.centre - circle.centre)
                       : (is_radial ? quarter_turned(other.stroke.carrier.normal) : other.stroke.carrier.normal);
  return moved(arc.centre, std::copysign(1.0, dot(way, out)) * way, arc.radius);
}

Skeleton::Skeleton(std::vector<Batch> batches, const Target& of) : target(of), pose(of.frame()) {
  for (Batch& batch : batches) {
    Operation& operation = operations.emplace_back();
    if (const Tool& tool = batch.tools[0]; !tool.motion.revolves) {
      operation.is_centred = symmetry_of(tool.profile, target.tolerance());
      move_origin(batch, operation.is_centred, operations.size() > 1 ? std::optional(pose.origin) : std::nullopt);
    }
    if (operations.size() == 1) pose.origin = batch.tools[0].motion.frame.origin;
    add_operation(std::move(batch));
  }
  find_real_sides();
}

void Skeleton::add_operation(Batch batch) {
  const auto bring = [&](Frame& frame) {
    frame = {pose.local(frame.origin), tidy(direction_in(frame.x)), tidy(direction_in(frame.y)),
             tidy(direction_in(frame.z))};
  };
  const auto unknown_point = [&](const Vec3& p) {
    return Point3{system.add_unknown(p.x), system.add_unknown(p.y), system.add_unknown(p.z)};
  };
  Operation& operation = operations.back();
  operation.batch = std::move(batch);
  bring(operation.batch.plane);
  for (Tool& tool : operation.batch.tools) {
    bring(tool.motion.frame);
    tool.enclose();
    operation.anchors.push_back(unknown_point(tool.motion.frame.origin));
  }
  if (!operation.batch.spreads.empty()) operation.middle = unknown_point(operation.batch.plane.origin);
  for (const Spread& spread : operation.batch.spreads)
    operation.spacings.push_back(system.add_unknown(spread.distance));
  if (operation.batch.wall > 0) operation.wall = system.add_unknown(operation.batch.wall);
  if (!operation.revolves()) operation.length = system.add_unknown(operation.shape().high - operation.shape().low);
  for (const Contour& contour : operation.shape().profile) {
    const int first = count_of(operation.entities);
    for (int i = 0; i < count_of(contour); ++i) {
      const int before = (i + count_of(contour) - 1) % count_of(contour);
      Entity& entity = operation.entities.emplace_back(Entity{.stroke = contour[i], .before = first + before});
      entity.is_smooth = is_smooth(contour[before], contour[i], target.tolerance());
      const Carrier& carrier = contour[i].carrier;
      if (carrier.is_circle())
        entity.centre = {system.add_unknown(carrier.centre.x), system.add_unknown(carrier.centre.y)};
      (carrier.is_circle() ? entity.radius : entity.offset) =
          system.add_unknown(carrier.is_circle() ? carrier.radius : carrier.offset);
    }
  }
  for (int copy = 0; copy < count_of(operation.anchors); ++copy) add_sides(count_of(operations) - 1, copy);
}

void Skeleton::add_sides(int operation, int copy) {
  const Operation& own = operations[operation];
  Tool tool = own.shape();
  const Frame& frame = tool.motion.frame = own.frame(copy);
  for (int entity = 0; entity < count_of(own.entities); ++entity)
    if (const auto surface = surface_of(tool, own.entities[entity].stroke, target.clearance()))
      sides.push_back({operation, copy, entity, *surface});
  if (own.revolves()) return;
  sides.push_back({operation, copy, Side::kNearEnd, Plane{frame.origin, frame.z}});
  sides.push_back({operation, copy, Side::kFarEnd, Plane{frame.global({0, 0, tool.low + tool.high}), frame.z}});
}

std::vector<Vec3> Skeleton::marks_of(const Side& side) const {
  const Operation& operation = operations[side.operation];
  const Motion motion{operation.frame(side.copy), operation.revolves()};
  const double far = operation.shape().low + operation.shape().high;
  std::vector<Vec3> marks;
  if (side.entity < 0) {
    for (const Vec2& corner : bounds_of(operation.shape().profile).corners())
      marks.push_back(motion.at(corner, side.entity == Side::kFarEnd ? far : 0));
    return marks;
  }
  const Stroke& stroke = operation.entities[side.entity].stroke;
  std::vector<Vec2> points{stroke.at(0.1), stroke.at(0.9)};
  if (stroke.is_arc()) points = {stroke.carrier.at(0), stroke.carrier.at(kPi / 2), stroke.carrier.at(-kPi / 2)};
  if (std::holds_alternative<Sphere>(side.surface)) points[2] = points[1] = stroke.carrier.at(kPi / 4);
  for (const double travel : operation.revolves() ? std::vector{0.0, kPi / 2, kPi} : std::vector{0.0, far})
    for (const Vec2& point : points) marks.push_back(projected(side.surface, motion.at(point, travel)));
  return marks;
}

void Skeleton::find_real_sides() {
  const double tolerance = 2 * target.tolerance();
  std::vector<int> firsts;
  for (int i = 0; i < count_of(sides); ++i) {
    const std::vector<Vec3> marks = marks_of(sides[i]);
    const auto twin = std::ranges::find_if(firsts, [&](int first) {
      return sides[first].surface.index() == sides[i].surface.index() &&
             lie_on(sides[first].surface, marks, tolerance) &&
             (!is_plane(sides[i].surface) ||
              norm(cross(std::get<Plane>(sides[i].surface).axis, std::get<Plane>(sides[first].surface).axis)) < 1e-4);
    });
    twins.push_back(twin != firsts.end() ? *twin : i);
    if (twins.back() == i) firsts.push_back(i);
  }
  std::vector<bool> is_real(sides.size());
  for (int i = 0; i < count_of(sides); ++i)
    for (const FaceId face : operations[sides[i].operation].batch.tools[sides[i].copy].faces) {
      const auto& surface = target.solid().faces[face].primitive;
      const auto is_on_it = [&](const Vec3& point) {
        return distance_to(sides[i].surface, pose.local(projected(*surface, point))) < 2 * tolerance;
      };
      if (!surface || surface->index() != sides[i].surface.index() ||
          !std::ranges::all_of(target[face].border, is_on_it))
        continue;
      side_of.try_emplace(face, i);
      is_real[twins[i]] = true;
      operations[sides[i].operation].has_floor |= sides[i].entity == Side::kFarEnd;
    }
  for (int i = 0; i < count_of(sides); ++i) {
    Operation& operation = operations[sides[i].operation];
    (sides[i].entity < 0 ? operation.has_real_end[-1 - sides[i].entity]
                         : operation.entities[sides[i].entity].is_real) |= is_real[twins[i]];
  }
}

Linear Skeleton::support(const Side& side, const Vec3& point, const Vec3& normal) const {
  const Operation& operation = operations[side.operation];
  const Motion motion{operation.frame(side.copy), operation.revolves()};
  const Linear anchor = along(normal, operation.anchors[side.copy]);
  if (side.entity < 0)
    return side.entity == Side::kFarEnd ? anchor + dot(normal, motion.frame.z) * operation.far_end() : anchor;
  const Entity& entity = operation.entities[side.entity];
  Vec2 flat = motion.flattened(normal, 0);
  if (operation.revolves()) {
    const Vec3 radial = reject(normal, motion.frame.z);
    flat = {std::copysign(norm(radial), dot(radial, point - motion.frame.origin)), dot(normal, motion.frame.z)};
  }
  return anchor +
         entity.support(
             flat, std::copysign(1.0, dot(flat, motion.section(point) - entity.stroke.carrier.centre)) * unit(flat));
}

std::optional<Linear> Skeleton::centre_along(const Side& side, const Vec3& direction) const {
  const Operation& operation = operations[side.operation];
  const Frame& frame = operation.frame(side.copy);
  if (is_plane(side.surface) || std::abs(dot(direction, frame.z)) > 1e-4) return std::nullopt;
  const Linear anchor = along(direction, operation.anchors[side.copy]);
  return operation.revolves() ? anchor
                              : anchor + along(Vec2{dot(direction, frame.x), dot(direction, frame.y)},
                                               operation.entities[side.entity].centre);
}

std::vector<Datum> Skeleton::datums_of(const Operation& operation, const Vec2& direction) const {
  std::vector<Datum> datums;
  const auto add = [&](Datum::Kind kind, const Linear& place, bool is_real) {
    datums.push_back({kind, place, system.value(place), is_real});
  };
  const auto is_across = [&](const Entity& entity) {
    return !entity.stroke.is_arc() && std::abs(cross(entity.stroke.carrier.normal, direction)) < kParallel;
  };
  for (const Entity& entity : operation.entities) {
    const Entity& before = operation.entities[entity.before];
    const Stroke& stroke = entity.stroke;
    if (is_across(entity))
      add(Datum::Kind::flat, dot(stroke.carrier.normal, direction) * entity.offset, entity.is_real);
    if (!stroke.is_arc() && !before.stroke.is_arc() && !is_across(entity) && !is_across(before))
      add(Datum::Kind::corner, along(direction, *operation.start_of(entity)), entity.is_real && before.is_real);
    if (!stroke.is_arc()) continue;
    add(Datum::Kind::centre, along(direction, entity.centre), entity.is_real);
    for (const double side : {-1, 1})
      if (stroke.distance(stroke.carrier.centre + side * stroke.carrier.radius * direction) < target.clearance())
        add(Datum::Kind::extreme, along(direction, entity.centre) + side * entity.radius, entity.is_real);
  }
  return datums;
}

std::vector<Datum> Skeleton::datums_of(const Operation& operation, int copy, const Vec3& direction) const {
  const Frame& frame = operation.frame(copy);
  const Vec3 local{dot(direction, frame.x), dot(direction, frame.y), dot(direction, frame.z)};
  const bool is_along = std::hypot(local.x, local.y) < kParallel;
  const bool is_across = std::abs(local.z) < kParallel;
  std::vector<Datum> datums;
  if (is_along && operation.revolves()) datums = datums_of(operation, {0, local.z});
  if (is_along && !operation.revolves()) {
    const Linear far = local.z * operation.far_end();
    datums = {{Datum::Kind::flat, {}, 0, operation.has_real_end[0]},
              {Datum::Kind::flat, far, system.value(far), operation.has_real_end[1]}};
  }
  if (is_across && !operation.revolves()) datums = datums_of(operation, {local.x, local.y});
  if (is_across && operation.revolves())
    for (const Datum& wall : datums_of(operation, {1, 0}))
      for (const double side : {-1, 1})
        if (wall.kind == Datum::Kind::flat && wall.is_real)
          datums.push_back({Datum::Kind::extreme, side * wall.place, side * wall.value, true});
  const bool is_centred = operation.revolves() || ((operation.is_centred[0] || std::abs(local.x) < kParallel) &&
                                                   (operation.is_centred[1] || std::abs(local.y) < kParallel));
  if (is_across && is_centred) datums.insert(datums.begin(), {Datum::Kind::centre, {}, 0, true});
  for (Datum& datum : datums) {
    datum.place.add(along(direction, operation.anchors[copy]), 1);
    datum.value = system.value(datum.place);
  }
  return datums;
}

}  // namespace trueup::history
