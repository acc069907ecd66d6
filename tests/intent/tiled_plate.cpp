#include "intent/tiled_plate.hpp"

#include <set>

#include "intent/beautify.hpp"
#include "intent/features/changes.hpp"
#include "intent/features/names.hpp"
#include "intent/features/reports.hpp"
#include "part/trace_topology.hpp"
#include "prepare/error_model.hpp"
#include "solve/language/compile.hpp"

namespace trueup::test {
namespace {

Vec3 lifted(const Vec2& p, double height) { return {p.x, p.y, height}; }

Precision precision_for(const SurfaceMesh& mesh) {
  const double size = size_of(mesh);
  return {.size = size, .noise = 1e-7 * size, .loose = 1e-5 * size, .sag = 1e-3 * size};
}

}  // namespace

void TiledPlate::add_triangle(const Vec3& a, const Vec3& b, const Vec3& c) {
  const int first = count_of(mesh_.vertices);
  for (const Vec3& corner : {a, b, c}) mesh_.vertices.push_back(pose_.point(corner));
  mesh_.triangles.push_back({first, first + 1, first + 2});
}

void TiledPlate::add_plane(const Vec3& point, const Vec3& normal) {
  surfaces_.emplace_back(Plane{pose_.point(point), pose_.direction(normalized(normal))});
}

/// Each edge of either loop goes with the other's vertex that lies farthest out in its direction.
void TiledPlate::add_flat(const Loop& outer, const Loop& inner, bool faces_up) {
  add_plane(outer[0], {0, 0, faces_up ? 1.0 : -1.0});
  const auto join = [&](const Loop& loop, const Loop& other, double lean, bool keeps_order) {
    for (size_t i = 0; i < loop.size() && loop.size() > 1; ++i) {
      const Vec3& a = loop[i];
      const Vec3& b = loop[(i + 1) % loop.size()];
      const Vec3 out = rotated(b - a, {0, 0, 1}, lean - kPi / 2);
      const Vec3 apex = std::ranges::max(other, {}, [&](const Vec3& p) { return dot(p, out); });
      keeps_order ? add_triangle(a, b, apex) : add_triangle(b, a, apex);
    }
  };
  // Leaning opposite ways, parallel edges of the two loops agree on their diagonal.
  constexpr double kLean = 1e-7;
  join(outer, inner, kLean, faces_up);
  join(inner, outer, -kLean, !faces_up);
}

void TiledPlate::add_band(const Loop& from, const Loop& to) {
  for (size_t i = 0; i < from.size(); ++i) {
    const size_t next = (i + 1) % from.size();
    add_triangle(from[i], from[next], to[next]);
    add_triangle(from[i], to[next], to[i]);
  }
}

void TiledPlate::add(const std::vector<Vec2>& outline, const std::vector<Ring>& rings, int sides, double phase) {
  Loop top;
  Loop bottom;
  for (size_t i = 0; i < outline.size(); ++i) {
    top.push_back(lifted(outline[i], thickness_));
    bottom.push_back(lifted(outline[i], 0));
    const Vec2& next = outline[(i + 1) % outline.size()];
    if (std::erase(rim_, std::pair(next, outline[i])) == 0) rim_.emplace_back(outline[i], next);
  }
  Loop last = top;
  for (size_t r = 0; r < rings.size(); ++r) {
    const Ring& ring = rings[r];
    Loop loop(sides);
    for (int i = 0; i < sides; ++i)
      loop[i] = lifted(
          ring.centre + ring.radius * Vec2{std::cos(phase + i * kTurn / sides), std::sin(phase + i * kTurn / sides)},
          ring.height);
    if (ring.height == last[0].z) {
      add_flat(last, loop, true);
    } else {
      add_band(last, loop);
      const double slope = (rings[r - 1].radius - ring.radius) / (rings[r - 1].height - ring.height);
      const Cylinder wall{pose_.point(lifted(ring.centre, ring.height)), std::copysign(1, slope) * pose_.frame.z,
                          pose_.scale * ring.radius};
      surfaces_.push_back(slope == 0 ? Primitive(wall)
                                     : Cone{wall.origin, wall.axis, wall.radius, std::atan(std::abs(slope))});
    }
    last = loop;
  }
  const bool is_through = last[0].z == 0;
  if (!is_through) add_flat(last, {mean_of<Vec3>(last)}, true);
  add_flat(bottom, is_through ? last : Loop{mean_of<Vec3>(bottom)}, false);
}

void TiledPlate::add_box(const Vec2& low, const Vec2& high, const std::vector<Ring>& rings) {
  add({low, {high.x, low.y}, high, {low.x, high.y}}, rings);
}

void TiledPlate::round_rim(double radius) {
  surfaces_.emplace_back(Cylinder{pose_.frame.origin, pose_.frame.z, pose_.scale * radius});
}

LabelledMesh TiledPlate::finish() && {
  for (const auto& [a, b] : rim_) {
    add_triangle(lifted(a, 0), lifted(b, 0), lifted(b, thickness_));
    add_triangle(lifted(a, 0), lifted(b, thickness_), lifted(a, thickness_));
    add_plane(lifted(a, 0), cross(lifted(b - a, 0), {0, 0, 1}));
  }
  return labelled(mesh_, surfaces_);
}

Recognised::Recognised(TiledPlate plate)
    : input(std::move(plate).finish()),
      part(trace_topology(input.mesh, input.segmentation, precision_for(input.mesh))),
      support(support_of(input.mesh, input.segmentation, part.precision, nullptr)),
      design(part, support, {}) {
  bind_alike(design);
  layout = recognise_layout(design, directions_of(design), {kPatternRules.begin(), kPatternRules.end()});
  intent::NameCounts counts;
  name_layout(layout, counts);
}

Recognition Recognised::report() { return report_layout(design, layout, std::vector<int>(design.faces.size()), {}); }

std::vector<SizeChange> Recognised::edit(const std::string& text, const intent::Edit::Manner& manner) {
  solve::Scope scope;
  add_to_scope(layout, scope);
  const auto statements = solve::parse_statements(text);
  std::set<std::string> named;
  for (const solve::Statement& statement : statements)
    for (const solve::Token& name : statement.mentions()) named.insert(name.text);
  const solve::Model before = design.model;
  intent::Edit edit(design, layout, named);
  compile(statements, scope, edit.problem());
  for (const solve::Verdict& verdict : edit.apply({}, true, manner).verdicts)
    if (verdict.status == ConstraintStatus::rejected) throw std::runtime_error("rejected some of: " + text);
  follow_edit(design, layout);
  return list_changes(design, layout, before, std::vector<std::string>(design.faces.size(), "face"),
                      1e-7 * before.size());
}

}  // namespace trueup::test
