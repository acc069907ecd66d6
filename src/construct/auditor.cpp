#include "construct/auditor.hpp"

#include "construct/doubts.hpp"
#include "construct/verify.hpp"
#include "exchange/step/write_step.hpp"
#include "geometry/index_set.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

using Harm = Flaw::Harm;

constexpr int kStepsToStart = 300;
constexpr int kWorthHalving = 420;
constexpr int kSmallSolid = 4000;
constexpr int kMiddlingSolid = 16'000;
/// In seconds: several times what a reading takes, unless OpenCASCADE hangs.
constexpr double kHang = 5;
constexpr double kHangPerStep = 6e-4;
/// What a reading that failed or was stopped is charged.
constexpr int kStepsOfFailure = 20'000;
/// The reader's gaps may exceed the declared uncertainty by this factor, which is its own margin.
constexpr double kReadersMargin = 1.9;

/// What it costs OpenCASCADE to read and check a face.
std::int64_t work_for(const Solid& solid, FaceId id) {
  const Face& face = solid.faces[id];
  std::int64_t border = 0;
  for (const EdgeId edge : solid.edges_of(id)) {
    const auto* spline = std::get_if<SplineCurve<Vec3>>(&solid.edges[edge].curve.shape);
    border += 2 + (spline != nullptr ? std::ssize(spline->controls) : 0);
  }
  // On a spline it compares the pieces of the border with each other. A wall's rails are straight in its parameters.
  constexpr int kPairsPerStep = 100;
  const std::int64_t pairs = face.is_wall() ? 0 : border / kPairsPerStep;
  return face.spline ? std::ssize(face.spline->surface.controls) + border * (3 + pairs) : border;
}

/// Of a face as the file has it, to tell it again in a later round.
std::size_t hash_of(const FileSolid& file, FaceId id) {
  const Solid& solid = file.solid;
  const Face& face = solid.faces[id];
  const Frame& frame = file.frames[id.index];
  std::size_t hash = face.primitive ? face.primitive->index() : face.spline->samples.size();
  const auto add = [&](const Vec3& point) { hash = mixed(hash, std::hash<double>{}(dot(point, kAskew))); };
  add(face.primitive ? projected(*face.primitive, frame.global(kAskew))
                     : face.spline->surface.at(face.spline->samples[0].uv));
  for (const EdgeId edge : solid.edges_of(id)) {
    add(solid.corners[solid.edges[edge].from].position + solid.corners[solid.edges[edge].to].position);
    add(solid.edges[edge].curve.at_share(1.0 / 3));
  }
  return hash;
}

/// Some faces, in order, that are read as one file, and queries among them.
struct Piece {
  std::vector<FaceId> faces;
  std::vector<FaceId> doubted;  ///< In order. The others are only there for the queries.
  std::vector<ContactQuery> queries;

  void add(const ContactQuery& query) {
    each_face(queries.emplace_back(query), [&](int face) { faces.push_back({face}); });
  }
  void doubt(FaceId id) {
    faces.push_back(id);
    doubted.push_back(id);
  }
  void settle() {
    sort_unique(faces);
    sort_unique(doubted);
  }
  int place_of(FaceId id) const { return static_cast<int>(std::ranges::lower_bound(faces, id) - faces.begin()); }
  bool doubts(FaceId id) const { return std::ranges::binary_search(doubted, id); }
  bool holds(FaceId id) const { return std::ranges::binary_search(faces, id); }
};

std::int64_t work_for(const Solid& solid, const Piece& piece) {
  std::int64_t work = kStepsToStart;
  for (const FaceId id : piece.faces) work += work_for(solid, id);
  return work;
}

/// The reader uses one thread, so two pieces take less time than one. They do not depend on the threads that there are.
std::vector<Piece> halves_of(const Solid& solid, const Piece& whole) {
  std::vector<Piece> halves(2);
  std::vector<ContactQuery> queries = whole.queries;
  std::ranges::sort(queries);
  for (size_t i = 0; i < queries.size(); ++i) halves[2 * i / queries.size()].add(queries[i]);
  for (Piece& half : halves) half.settle();
  std::vector<FaceId> doubted = whole.doubted;
  std::ranges::stable_sort(doubted, std::greater{}, [&](FaceId id) { return work_for(solid, id); });
  std::array work{work_for(solid, halves[0]), work_for(solid, halves[1])};
  const std::vector<Piece> asked = halves;
  for (const FaceId id : doubted) {
    const bool is_in_one = asked[0].holds(id) != asked[1].holds(id);
    const size_t half = (is_in_one ? asked[1].holds(id) : work[1] < work[0]) ? 1 : 0;
    work[half] += (asked[half].holds(id) ? 1 : 2) * work_for(solid, id);
    halves[half].doubt(id);
  }
  for (Piece& half : halves) half.settle();
  std::erase_if(halves, [](const Piece& half) { return half.faces.empty(); });
  return halves;
}

class Auditor {
 public:
  Auditor(const Part& part, const std::vector<FaceDeviation>& deviations, const brep::Check& check,
          const FileSolid& file, AuditLedger& ledger)
      : part_(part),
        deviations_(deviations),
        check_(check),
        file_(file),
        solid_(check.shapes().solid),
        ledger_(ledger),
        doubts_(doubts_about(check, file)),
        verdict_{.uncertainty = doubts_.uncertainty} {
    if (!ledger.seeks_contacts) doubts_.queries.clear();
  }

  Verdict run() && {
    bool confirmed = true;
    while (verdict_.flaws.empty() && confirmed) {
      const Piece piece = next_piece();
      if (piece.faces.empty()) break;
      confirmed = read(work_for(solid_, piece) > kWorthHalving ? halves_of(solid_, piece) : std::vector{piece});
    }
    if (verdict_.flaws.empty() && confirmed && doubts_.may_be_clear && doubts_.is_loose) read({whole_solid()});
    const bool spoilt = std::ranges::count(verdict_.flaws, Harm::spoils, &Flaw::harm) > 0;
    for (const brep::Fault& fault : check_.faults())
      if (fault.is_real() && fault.kind > brep::FaultKind::crossing && (!confirmed || spoilt || !doubts_.may_be_clear))
        verdict_.flaws.push_back(flaw_of(fault));
    if (!confirmed) verdict_.flaws.push_back({Harm::unchecked, {}, "could not be confirmed by reading it back"});
    return std::move(verdict_);
  }

 private:
  std::size_t key_of(const ContactQuery& query) const {
    std::size_t hash = static_cast<std::size_t>(query.depth);
    each_face(query, [&](int face) { hash = mixed(hash, hash_of(file_, {face})); });
    return hash;
  }

  bool is_due(std::size_t key, bool may_be_stale) const {
    const auto known = ledger_.passed.find(key);
    return known == ledger_.passed.end() || (may_be_stale && known->second != verdict_.uncertainty);
  }

  /// The likeliest to fail first: faces with faults, then what is new, and last what passed under another uncertainty.
  Piece next_piece() const {
    Piece piece;
    for (const brep::Fault& fault : check_.faults())
      if (fault.is_real() && is_due(hash_of(file_, fault.face), false)) piece.doubt(fault.face);
    for (const bool stale_too : {false, true}) {
      if (!piece.faces.empty()) break;
      for (const FaceId id : doubts_.faces)
        if (is_due(hash_of(file_, id), stale_too)) piece.doubt(id);
      for (const ContactQuery& query : doubts_.queries) {
        bool has_doubtful_face = false;
        each_face(query,
                  [&](int face) { has_doubtful_face |= std::ranges::binary_search(doubts_.faces, FaceId{face}); });
        if (is_due(key_of(query), stale_too && has_doubtful_face)) piece.add(query);
      }
    }
    piece.settle();
    return piece;
  }

  /// Everything against everything, shell by shell; in a larger solid not faces against faces.
  Piece whole_solid() const {
    Piece piece{solid_.faces.ids(), solid_.faces.ids()};
    if (!ledger_.seeks_contacts) return piece;
    std::map<int, std::vector<int>> by_shell;
    for (const FaceId id : piece.faces) by_shell[solid_.faces[id].shell].push_back(id.index);
    using enum ContactQuery::Depth;
    const std::int64_t work = work_for(solid_, piece);
    // A scan's splines take too long to test against edges.
    const bool is_quick = work <= kMiddlingSolid && !solid_.precision.is_scan();
    const auto depth = work <= kSmallSolid ? faces : (is_quick ? edges_with_faces : edges);
    for (auto& entry : by_shell) piece.queries.push_back({std::move(entry.second), {}, depth});
    return piece;
  }

  std::optional<Audit> audit(const Piece& piece, double seconds) const {
    Inquiry inquiry{.queries = piece.queries};
    for (const FaceId id : piece.doubted) inquiry.faces.push_back(piece.place_of(id));
    for (const FaceId id : piece.doubted)
      if (solid_.faces[id].is_wall()) inquiry.regular.push_back(piece.place_of(id));
    for (ContactQuery& query : inquiry.queries) each_face(query, [&](int& face) { face = piece.place_of({face}); });
    const std::vector<std::string> names(solid_.faces.size());
    return audit_step(write_step(piece_of(file_, piece.faces), "audit", {names, {}, verdict_.uncertainty}),
                      solid_.precision.size, inquiry, seconds);
  }

  /// False if the budget does not cover them, or OpenCASCADE gives no answer.
  bool read(const std::vector<Piece>& pieces) {
    Budget& budget = ledger_.budget;
    std::int64_t work = 0;
    for (const Piece& piece : pieces) work += work_for(solid_, piece);
    if (!budget.covers(work) || ledger_.seconds <= 0) return false;
    budget.spend(work);
    const Deadline patience(ledger_.seconds);
    const double seconds = std::min({ledger_.seconds, kHang + kHangPerStep * static_cast<double>(work),
                                     budget.deadline().seconds_left().value_or(INFINITY)});
    std::vector<std::optional<Audit>> audits(pieces.size());
    parallel_for(count_of(pieces), [&](int i) { audits[i] = audit(pieces[i], seconds); });
    ledger_.seconds = *patience.seconds_left();
    bool answered = true;
    double uncertainty = verdict_.uncertainty;
    for (size_t i = 0; i < pieces.size(); ++i) {
      const bool is_whole = audits[i] && audits[i]->faces.size() == pieces[i].faces.size();
      if (is_whole) uncertainty = std::max(uncertainty, judge(pieces[i], *audits[i]));
      answered &= is_whole;
    }
    verdict_.uncertainty = uncertainty;
    if (!answered) budget.spend(kStepsOfFailure);
    return answered;
  }

  /// Returns the widest of the reader's gaps that the uncertainty does not cover.
  double judge(const Piece& piece, const Audit& audit) {
    double gap = 0;
    for (size_t i = 0; i < piece.faces.size(); ++i) {
      const FaceId id = piece.faces[i];
      const Audit::Face& read = audit.faces[i];
      if (const char* deed = deed_of(piece, id, read)) {
        const std::vector<Vec3> places = read.crossings.empty() ? faulty_places(id) : read.crossings;
        verdict_.flaws.push_back(
            {Harm::spoils, id, deed, places.empty() ? part_.place_of(id) : places[0], {}, true, places});
      } else if (read.gap <= kReadersMargin * verdict_.uncertainty) {
        if (piece.doubts(id)) ledger_.passed[hash_of(file_, id)] = verdict_.uncertainty;
      } else {
        gap = std::max(gap, read.gap);
      }
    }
    if (verdict_.flaws.empty() && !audit.valid)
      verdict_.flaws.push_back({Harm::spoils, {}, "is invalid when it is read back"});
    for (size_t i = 0; i < audit.contacts.size(); ++i) {
      if (!audit.contacts[i]) continue;
      if (audit.contacts[i]->empty()) ledger_.passed[key_of(piece.queries[i])] = verdict_.uncertainty;
      for (const auto& [face, other, place] : *audit.contacts[i])
        verdict_.flaws.push_back({Harm::crosses, piece.faces[face], "touches", place, piece.faces[other], true});
    }
    return gap;
  }

  /// The reader seldom tells where a face is wrong, but it is likely to be where the check faults its edges.
  std::vector<Vec3> faulty_places(FaceId id) const {
    const auto is_own = [&](EdgeId edge) { return edge && solid_.edges[edge].bounds(id); };
    std::vector<Vec3> places;
    for (const brep::Fault& fault : check_.faults())
      if (fault.is_real() && is_own(fault.edge) && is_own(fault.other_edge)) places.push_back(fault.place);
    return places;
  }

  /// What is wrong with a face as it was read; null if nothing is.
  const char* deed_of(const Piece& piece, FaceId id, const Audit::Face& read) const {
    const auto is_shared = [&](EdgeId edge) { return piece.holds(solid_.edges[edge].other_than(id)); };
    if (!read.valid) return "is invalid when it is read back";
    if (read.has_free_edge && std::ranges::all_of(solid_.edges_of(id), is_shared))
      return "comes apart from a neighbour when it is read back";
    if (piece.doubts(id) && solid_.faces[id].loops.size() <= kCrowd &&
        std::abs(read.area - check_.area(id)) > area_slack(part_, id, deviations_[id.index]))
      return "is trimmed wrongly when it is read back";
    if (read.gap > widest_gap(solid_.precision)) return "leaves a gap at an edge";
    return read.is_drawn ? nullptr : kUndrawn;
  }

  const Part& part_;
  const std::vector<FaceDeviation>& deviations_;
  const brep::Check& check_;
  const FileSolid& file_;
  const Solid& solid_;
  AuditLedger& ledger_;
  Doubts doubts_;
  Verdict verdict_;
};

}  // namespace

Verdict audit_solid(const Part& part, const std::vector<FaceDeviation>& deviations, const brep::Check& check,
                    const FileSolid& file, AuditLedger& ledger) {
  return Auditor(part, deviations, check, file, ledger).run();
}

}  // namespace trueup
