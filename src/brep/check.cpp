#include "brep/check.hpp"

#include "brep/contacts.hpp"
#include "run/parallel.hpp"

namespace trueup::brep {
namespace {

template <class Id>
bool holds(std::span<const Id> sorted, Id id) {
  return std::ranges::binary_search(sorted, id);
}

template <class T>
std::vector<Id<T>> still_in(const Table<T>& table, std::vector<Id<T>> ids) {
  std::erase_if(ids, [&](Id<T> id) { return !table.contains(id); });
  return ids;
}

/// Two cylinders that meet in a mitre touch at its end. The least error parts their intersection there into branches
/// that miss the corner by its square root, and the margin of a nearly exact edge does not cover that.
bool is_inexact_mitre(const Shapes& shapes, EdgeId id) {
  const Solid& solid = shapes.solid;
  const Edge& edge = solid.edges[id];
  const auto cylinder = [&](FaceId face) {
    return face && solid.faces[face].primitive ? std::get_if<Cylinder>(&*solid.faces[face].primitive) : nullptr;
  };
  const Cylinder* a = cylinder(edge.left);
  const Cylinder* b = cylinder(edge.right);
  if (a == nullptr || b == nullptr || edge.curve.is_line()) return false;
  constexpr double kBeyondMargin = 12;
  constexpr double kLastDigits = 1e-12;
  const double gap = std::max(shapes[id].gaps[0], shapes[id].gaps[1]);
  if (gap <= kLastDigits * solid.precision.size || gap > solid.precision.noise) return false;
  const double miss = std::sqrt(8 * gap * a->radius);
  return std::ranges::any_of(std::array{edge.from, edge.to}, [&](CornerId corner) {
    const Vec3& point = solid.corners[corner].position;
    return miss > kBeyondMargin * shapes[corner].gap &&
           norm(cross(offset_from(*a, point).normal, offset_from(*b, point).normal)) < kDegree;
  });
}

/// Whether a face lies inside a shell that it does not cross. A ray from it then leaves that more often than it enters.
bool is_within(const Shapes& shapes, const BoxIndex& boxes, FaceId face, int shell) {
  const Solid& solid = shapes.solid;
  const std::vector<EdgeId> edges = solid.edges_of(face);
  const Vec3 from = edges.empty() ? shapes[face].outline.chart().at({}) : solid.edges[edges[0]].curve.at_share(0.5);
  const Span ray{0, 1, from, from + 2 * solid.precision.size * kAskew};
  int exits = 0;
  boxes.search(
      [&](const Box& box) { return box.meets_segment(ray.from, ray.to); },
      [&](int other) { exits += solid.faces[{other}].shell == shell ? count_exits(shapes, ray, {other}) : 0; });
  return exits > 0;
}

/// What `find(item, report)` reports for each item, in their order.
template <class Id, class Find>
void gather(std::span<const Id> ids, std::vector<Fault>& all, const Find& find) {
  std::vector<std::vector<Fault>> found(ids.size());
  parallel_for(count_of(ids), [&](int i) {
    find(ids[i], [&](const std::optional<Fault>& fault) {
      if (fault) found[i].push_back(*fault);
    });
  });
  for (const std::vector<Fault>& some : found) all.insert(all.end(), some.begin(), some.end());
}

}  // namespace

Check::Check(const Solid& solid, double widest_gap)
    : solid_(solid),
      widest_gap_(widest_gap),
      shapes_{solid},
      volumes_(solid.shells.size()),
      some_face_(solid.shells.size()) {
  for (const Corner& corner : solid.corners) origin_ += corner.position / solid.corners.size();
  update({solid.faces.ids(), solid.edges.ids(), solid.corners.ids()});
  changed_.clear();
}

void Check::update(Touched touched) {
  shapes_.faces.resize(solid_.faces.size());
  shapes_.edges.resize(solid_.edges.size());
  shapes_.corners.resize(solid_.corners.size());
  shell_of_.resize(solid_.faces.size());
  link_corners(touched.edges);
  widen(touched);
  changed_.insert(touched.faces.begin(), touched.faces.end());
  Box region = region_of(touched);
  const std::vector<EdgeId> traced = still_in(solid_.edges, touched.edges);
  parallel_for(count_of(traced),
               [&](int i) { shapes_.edges[traced[i].index] = {Trace(solid_.edges[traced[i]].curve)}; });
  region.add(region_of(touched));

  // A corner's gap counts in the contacts of all of its edges.
  for (const CornerId corner : touched.corners)
    std::ranges::copy(shapes_[corner].edges, std::back_inserter(touched.edges));
  sort_unique(touched.edges);
  forget(touched, region);

  shape_faces(touched.faces);
  const std::vector<CornerId> corners = still_in(solid_.corners, touched.corners);
  parallel_for(count_of(corners), [&](int i) { measure_corner(corners[i]); });
  index(touched.faces, touched.edges);
  std::erase_if(touched.faces, [&](FaceId id) { return !shapes_.faces[id.index]; });
  for (const FaceId id : touched.faces) check_face(id);
  check_sides(traced);
  check_shells();
  find_contacts(touched.faces, still_in(solid_.edges, touched.edges), region);
}

/// Where the touched things lie, as their shapes stand.
Box Check::region_of(const Touched& touched) const {
  const auto is_new_or_gone = [&](FaceId id) {
    return shapes_.faces[id.index].has_value() != solid_.faces.contains(id);
  };
  Box region;
  if (touched.has_new_surface || std::ranges::any_of(touched.faces, is_new_or_gone)) return {region.high, region.low};
  for (const EdgeId id : touched.edges) region.add(shapes_[id].trace.box());
  return region.grown(kNearMiss * widest_gap_);
}

/// Drops the findings that find_contacts and check_face will make anew.
void Check::forget(const Touched& touched, const Box& region) {
  const auto has_face = [&](FaceId id) { return holds<FaceId>(touched.faces, id); };
  const auto has_edge = [&](EdgeId id) { return holds<EdgeId>(touched.edges, id); };
  std::erase_if(faults_, [&](const Fault& fault) {
    if (!fault.other) return fault.kind == FaultKind::inside_out || has_face(fault.face);
    if (fault.other_edge) return has_edge(fault.edge) || has_edge(fault.other_edge);
    if (fault.edge)
      return has_edge(fault.edge) || (has_face(fault.other) && edge_boxes_[fault.edge.index].meets(region));
    const auto has_changed_at = [&](FaceId a, FaceId b) {
      return has_face(a) && (has_face(b) || face_boxes_[b.index].meets(region));
    };
    return has_changed_at(fault.face, fault.other) || has_changed_at(fault.other, fault.face);
  });
}

void Check::link_corners(std::span<const EdgeId> edges) {
  for (const EdgeId id : edges)
    for (const CornerId corner : {solid_.edges[id].from, solid_.edges[id].to})
      if (corner) shapes_.corners[corner.index].edges.push_back(id);
}

/// Takes in the edges of touched corners, and then the faces and the corners of touched edges.
void Check::widen(Touched& touched) const {
  for (const CornerId corner : touched.corners)
    std::ranges::copy(shapes_[corner].edges, std::back_inserter(touched.edges));
  sort_unique(touched.edges);
  for (const EdgeId id : touched.edges) {
    const Edge& edge = solid_.edges[id];
    touched.faces.insert(touched.faces.end(), {edge.left, edge.right});
    touched.corners.insert(touched.corners.end(), {edge.from, edge.to});
  }
  std::erase(touched.faces, FaceId{});
  sort_unique(touched.faces);
  sort_unique(touched.corners);
}

bool Check::check_topology(FaceId id) {
  const Face& face = solid_.faces[id];
  std::vector<Coedge> all;
  const auto fail = [&](EdgeId edge) {
    faults_.push_back({FaultKind::open, id, edge ? solid_.edges[edge].curve.at_share(0.5) : Vec3{}});
    return false;
  };
  for (const Loop& loop : face.loops)
    for (size_t i = 0; i < loop.size(); ++i) {
      const Coedge& coedge = all.emplace_back(loop[i]);
      const FaceId across = solid_.face_of(coedge.twin());
      if (!solid_.edges.contains(coedge.edge) || solid_.face_of(coedge) != id ||
          !solid_.corners.contains(solid_.end_of(coedge)) ||
          solid_.end_of(coedge) != solid_.start_of(loop[(i + 1) % loop.size()]) ||
          (across ? !solid_.faces.contains(across) || solid_.faces[across].shell != face.shell
                  : solid_.shells[face.shell].closed))
        return fail(coedge.edge);
    }
  std::ranges::sort(all);
  if (const auto twice = std::ranges::adjacent_find(all); twice != all.end()) return fail(twice->edge);
  const bool is_closed_surface = face.primitive && !is_plane(*face.primitive) && !is_ruled(*face.primitive);
  return !all.empty() || is_closed_surface || fail({});
}

void Check::shape_faces(std::span<const FaceId> faces) {
  std::vector<FaceId> whole;
  for (const FaceId id : faces) {
    auto& shape = shapes_.faces[id.index];
    if (shape) volumes_[shell_of_[id.index]] -= shape->outline.mass().volume;
    shape.reset();
    if (solid_.faces.contains(id) && check_topology(id)) whole.push_back(id);
  }
  parallel_for(count_of(whole),
               [&](int i) { shapes_.faces[whole[i].index].emplace(shape_of(shapes_, whole[i], origin_)); });
  for (const FaceId id : whole) {
    const Outline& outline = shapes_[id].outline;
    const int shell = shell_of_[id.index] = solid_.faces[id].shell;
    volumes_[shell] += outline.mass().volume;
    some_face_[shell] = id;
    size_t next = 0;
    for (const Loop& loop : solid_.faces[id].loops)
      for (const auto& [edge, forward] : loop) {
        shapes_.edges[edge.index].gaps[forward ? 0 : 1] = outline.gaps()[next++];
        shapes_.edges[edge.index].is_in_loop[forward ? 0 : 1] = true;
      }
  }
}

void Check::measure_corner(CornerId id) {
  CornerShape& shape = shapes_.corners[id.index];
  sort_unique(shape.edges);
  std::erase_if(shape.edges,
                [&](EdgeId edge) { return !solid_.edges.contains(edge) || !solid_.edges[edge].ends_at(id); });
  const Vec3& position = solid_.corners[id].position;
  shape.gap = 0;
  for (const EdgeId edge_id : shape.edges) {
    const Edge& edge = solid_.edges[edge_id];
    const Span& span = shapes_[edge_id].trace.whole();
    shape.gap =
        std::max({shape.gap, shapes_[edge_id].gaps[0], shapes_[edge_id].gaps[1],
                  edge.from == id ? norm(span.from - position) : 0, edge.to == id ? norm(span.to - position) : 0});
    for (const FaceId face : {edge.left, edge.right})
      if (face && shapes_.faces[face.index])
        shape.gap = std::max(shape.gap, std::abs(shapes_[face].outline.chart().height(position)));
  }
  shape.is_exact = shape.gap <= kExact * solid_.precision.size;
  shape.gap = std::max(shape.gap, kReadersResolution);
}

void Check::check_face(FaceId id) {
  const FaceShape& shape = shapes_[id];
  if (const auto place = shape.outline.misplaced_loop()) faults_.push_back({FaultKind::loop, id, *place});
  if (shape.fold)
    faults_.push_back({shape.fold->is_sure ? FaultKind::fold : FaultKind::near_miss, id, shape.fold->place});
  for (const Loop& loop : solid_.faces[id].loops)
    for (const Coedge& coedge : loop) {
      const Curve& curve = solid_.edges[coedge.edge].curve;
      const Vec3& corner = solid_.corners[solid_.start_of(coedge)].position;
      const Span& span = shapes_[coedge.edge].trace.whole();
      if (coedge.forward && is_inexact_mitre(shapes_, coedge.edge))
        faults_.push_back({FaultKind::near_miss, id, curve.at_share(0.5), {}, coedge.edge});
      const double at_corner = std::max(norm((coedge.forward ? span.from : span.to) - corner),
                                        std::abs(shape.outline.chart().height(corner)));
      if (!(shapes_[coedge.edge].gaps[coedge.forward ? 0 : 1] <= widest_gap_ && at_corner <= widest_gap_))
        faults_.push_back(
            {FaultKind::gap, id, at_corner <= widest_gap_ ? curve.at_share(0.5) : corner, {}, coedge.edge});
    }
}

/// A face that has lost a whole loop looks sound from its own side.
void Check::check_sides(std::span<const EdgeId> edges) {
  for (const EdgeId id : edges)
    for (const Coedge side : {Coedge{id, true}, Coedge{id, false}})
      if (const FaceId face = solid_.face_of(side);
          face && shapes_.faces[face.index] && !shapes_[id].is_in_loop[side.forward ? 0 : 1])
        faults_.push_back({FaultKind::open, face, solid_.edges[id].curve.at_share(0.5)});
}

void Check::check_shells() {
  if (std::ranges::count(faults_, FaultKind::open, &Fault::kind) > 0) return;
  for (int s = 0; s < count_of(volumes_); ++s) {
    const auto& [closed, body] = solid_.shells[s];
    const FaceId face = some_face_[s];
    if (!closed || !solid_.faces.contains(face)) continue;
    if (!(body == kNone ? volumes_[s] > 0 : volumes_[s] < 0 && is_within(shapes_, face_boxes_, face, body)))
      faults_.push_back({FaultKind::inside_out, face, mix(shapes_[face].box.low, shapes_[face].box.high, 0.5)});
  }
}

void Check::index(std::span<const FaceId> faces, std::span<const EdgeId> edges) {
  for (const FaceId id : faces) face_boxes_.set(id.index, shapes_.faces[id.index] ? shapes_[id].box : Box{});
  for (const EdgeId id : edges) {
    const Edge& edge = solid_.edges[id];
    const double gap = std::min(widest_gap_, std::max(shapes_[edge.from].gap, shapes_[edge.to].gap));
    // Contacts would be countless, and tell nothing more, along an edge that is far off its faces.
    const bool counts = solid_.edges.contains(id) && shapes_[id].gap() <= widest_gap_;
    edge_boxes_.set(id.index, counts ? shapes_[id].trace.box().grown(kNearMiss * (gap + kReadersResolution)) : Box{});
  }
  face_boxes_.settle();
  edge_boxes_.settle();
}

void Check::find_contacts(std::span<const FaceId> faces, std::span<const EdgeId> edges, const Box& region) {
  // Separate bodies may touch or overlap.
  const auto body_of = [&](FaceId face) {
    const int shell = solid_.faces[face].shell;
    return solid_.shells[shell].void_of == kNone ? shell : solid_.shells[shell].void_of;
  };
  gather(edges, faults_, [&](EdgeId id, const auto& report) {
    const Edge& edge = solid_.edges[id];
    const Box& own = edge_boxes_[id.index];
    const Span& span = shapes_[id].trace.whole();
    const double margin = span.sag + kNearMiss * std::max(shapes_[edge.from].gap, shapes_[edge.to].gap);
    const auto is_near = [&](const Box& box) {
      return box.meets(own) && box.grown(margin).meets_segment(span.from, span.to);
    };
    edge_boxes_.search(is_near, [&](int other) {
      if ((other >= id.index || !holds(edges, EdgeId{other})) &&
          body_of(solid_.edges[{other}].left) == body_of(edge.left))
        report(find_contact(shapes_, EdgeId{std::min(other, id.index)}, EdgeId{std::max(other, id.index)}));
    });
    face_boxes_.search(is_near, [&](int face) {
      if (!edge.bounds({face}) && body_of({face}) == body_of(edge.left))
        report(find_contact(shapes_, id, FaceId{face}));
    });
  });
  const bool all_edges_done = std::ssize(edges) == solid_.edges.size();
  gather(faces, faults_, [&](FaceId id, const auto& report) {
    const auto is_near = [&](const Box& box) { return box.meets(shapes_[id].box); };
    if (!all_edges_done)
      edge_boxes_.search([&](const Box& box) { return is_near(box) && box.meets(region); },
                         [&](int index) {
                           const Edge& edge = solid_.edges[{index}];
                           if (!holds(edges, EdgeId{index}) && !edge.bounds(id) && body_of(edge.left) == body_of(id))
                             report(find_contact(shapes_, EdgeId{index}, id));
                         });
    if (all_edges_done && shapes_[id].probes.empty()) return;
    face_boxes_.search(is_near, [&](int index) {
      const FaceId other{index};
      if (other == id || body_of(other) != body_of(id) || !(holds(faces, other) || shapes_[other].box.meets(region)))
        return;
      report(find_contact(shapes_, id, other));
      if (!holds(faces, other)) report(find_contact(shapes_, other, id));
    });
  });
}

int Check::fault_count() const { return static_cast<int>(std::ranges::count_if(faults_, &Fault::is_real)); }

double Check::gap() const {
  double widest = 0;
  for (const CornerId id : solid_.corners.ids())
    if (shapes_[id].gap > kReadersResolution) widest = std::max(widest, shapes_[id].gap);
  return widest;
}

double Check::volume() const {
  double volume = 0;
  for (size_t s = 0; s < volumes_.size(); ++s) volume += solid_.shells[s].closed ? volumes_[s] : 0;
  return volume;
}

}  // namespace trueup::brep
