#include "fitting/fit_faces.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "io/in_source.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "run/parallel.hpp"
#include "solve/detect.hpp"
#include "solve/equations.hpp"
#include "solve/language/compile.hpp"
#include "solve/single_fit.hpp"

namespace trueup {
namespace {

using solve::ElementType;
using solve::Statement;
using solve::StatementKind;
using solve::Token;

struct Declared {
  Token name;
  ElementType type = ElementType::plane;
};

std::vector<Vec3> points_of(const Patch& patch) {
  const std::vector<double>& c = patch.coordinates;
  if ((patch.dimension != 2 && patch.dimension != 3) || c.size() % patch.dimension != 0)
    throw InputError(fmt::format("patch {}: fitting takes points with x and y, or x, y and z", io::quote(patch.name)));
  std::vector<Vec3> points;
  points.reserve(c.size() / patch.dimension);
  for (size_t i = 0; i < c.size(); i += patch.dimension)
    points.push_back({c[i], c[i + 1], patch.dimension == 3 ? c[i + 2] : 0});
  if (!std::ranges::all_of(points, io::is_sound))
    throw InputError(fmt::format("patch {}: a coordinate is too large or no number", io::quote(patch.name)));
  return points;
}

double size_of(std::span<const std::vector<Vec3>> patches) {
  Vec3 sum;
  double count = 0;
  for (const auto& points : patches) {
    for (const Vec3& point : points) sum += point;
    count += count_of(points);
  }
  const Vec3 centre = sum / count;
  double reach = 0;
  for (const auto& points : patches)
    for (const Vec3& point : points) reach = std::max(reach, dot(point - centre, point - centre));
  if (reach == 0) throw InputError("the points span nothing");
  return 2 * std::sqrt(reach);
}

/// Points with a third column of zeros are planar if they are declared so.
bool is_planar(std::span<const Patch> patches, std::span<const std::vector<Vec3>> points,
               std::span<const Statement> statements) {
  if (std::ranges::all_of(patches, [](const Patch& patch) { return patch.dimension == 2; })) return true;
  const auto declares_curve = [](const Statement& s) {
    return s.kind == StatementKind::declaration && (s.verb.is("line") || s.verb.is("circle") || s.verb.is("ellipse"));
  };
  const auto is_flat = [](const auto& some) {
    return std::ranges::all_of(some, [](const Vec3& p) { return p.z == 0; });
  };
  return std::ranges::any_of(statements, declares_curve) && std::ranges::all_of(points, is_flat);
}

std::vector<Declared> declared_faces(std::span<const Statement> statements, bool planar) {
  std::vector<Declared> all;
  std::map<std::string, Declared> first;
  for (const Statement& statement : statements)
    for (size_t i = 0; statement.kind == StatementKind::declaration && i < statement.names.size(); ++i) {
      const Declared face{statement.names[i], solve::Scope(planar).type_of(statement.verb)};
      if (face.type == ElementType::line) fail_at(statement.verb, "a line needs points with only x and y");
      const auto [entry, is_new] = first.try_emplace(face.name.text, face);
      if (is_new) all.push_back(face);
      if (entry->second.type != face.type)
        fail_at(face.name,
                fmt::format("{} has another type in line {}", io::quote(face.name.text), entry->second.name.line));
    }
  return all;
}

void fit_each(LoneFaces& faces, const std::map<std::string, ElementType>& types) {
  std::vector<std::optional<solve::Element>> fits(faces.names.size());
  const auto type_of = [&](int i) {
    return types.contains(faces.names[i]) ? types.at(faces.names[i]) : ElementType::plane;
  };
  parallel_for(count_of(fits), [&](int i) {
    fits[i] = solve::fit_alone(type_of(i), faces.points[i], faces.planar);
    if (fits[i] && !types.contains(faces.names[i])) fits[i] = solve::fit_simplest(faces.points[i], faces.planar);
  });
  int guessed = 0;
  for (int i = 0; i < count_of(fits); ++i) {
    const std::string kind = solve::Scope(faces.planar).kind_of(type_of(i));
    const int fewest = solve::fewest_points(type_of(i), faces.planar);
    if (count_of(faces.points[i]) < fewest)
      throw InputError(fmt::format("patch {}: {} {} needs {} points, and it has {}", io::quote(faces.names[i]),
                                   kind == "ellipse" ? "an" : "a", kind, fewest, faces.points[i].size()));
    if (!fits[i])
      throw InputError(fmt::format("patch {}: its points determine no {}", io::quote(faces.names[i]), kind));
    faces.surfaces.push_back(*fits[i]);
    guessed += types.contains(faces.names[i]) ? 0 : 1;
  }
  if (guessed > 0)
    faces.notes.push_back(fmt::format("patches of no declared type, given the simplest that fits: {}", guessed));
}

double disagreement(const LoneFaces& faces, std::span<const Statement> statements) {
  solve::Problem problem{solve::Model(faces.size), std::vector<solve::Samples>(faces.surfaces.size())};
  for (const solve::Element& surface : faces.surfaces) problem.model.add(surface);
  solve::Scope scope = faces.scope();
  compile(statements, scope, problem);
  double sum = 0;
  for (const solve::Constraint& constraint : problem.constraints) sum += violation(problem.model, constraint);
  return sum;
}

/// Which of the surfaces that were found bears which name shows only in the constraints. Names are swapped, and
/// passed round in threes, while that brings those nearer to holding.
void match_names(LoneFaces& faces, int first, std::span<const Statement> statements) {
  std::vector<solve::Element>& all = faces.surfaces;
  double least = disagreement(faces, statements);
  const auto gains = [&](int a, int b, int c) {
    const std::vector<solve::Element> before = all;
    std::swap(all[a], all[b]);
    std::swap(all[b], all[c]);
    const double now = disagreement(faces, statements);
    if (now >= least) all = before;
    return now < std::exchange(least, std::min(least, now));
  };
  for (bool gained = true; gained;) {
    gained = false;
    for (int a = first; a < count_of(all); ++a)
      for (int b = a + 1; b < count_of(all); ++b)
        for (int c = a + 1; c < count_of(all); ++c)
          gained |= all[a].type == all[b].type && all[a].type == all[c].type && gains(a, b, c);
  }
}

void find_missing(LoneFaces& faces, std::span<const Declared> missing, std::span<const Statement> statements,
                  std::uint64_t seed) {
  std::vector<ElementType> types;
  for (const Declared& face : missing) types.push_back(face.type);
  const auto found = solve::detect_surfaces(types, faces.surfaces, faces.unassigned, faces.planar, seed);
  if (!found) fail_at(missing.back().name, "the points with no face do not hold all the faces that are declared");
  const int first = count_of(faces.surfaces);
  for (size_t i = 0; i < missing.size(); ++i) {
    faces.names.push_back(missing[i].name.text);
    faces.points.emplace_back();
    faces.surfaces.push_back((*found)[i]);
  }
  match_names(faces, first, statements);
}

}  // namespace

solve::Scope LoneFaces::scope() const {
  solve::Scope scope(planar);
  for (int i = 0; i < count_of(names); ++i) scope.add(names[i], {i, scope.kind_of(surfaces[i].type)});
  return scope;
}

LoneFaces fit_faces_alone(std::span<const Patch> patches, std::span<const Statement> statements,
                          const std::string& source, const SolverOptions& options) {
  std::vector<std::vector<Vec3>> points;
  std::vector<std::string> names;
  for (const Patch& patch : patches) {
    points.push_back(points_of(patch));
    names.push_back(patch.name);
  }
  LoneFaces faces{.planar = is_planar(patches, points, statements), .size = size_of(points)};
  std::vector<Declared> missing = in_source(source, [&] { return declared_faces(statements, faces.planar); });
  std::map<std::string, ElementType> types;
  for (const Declared& face : missing) types[face.name.text] = face.type;
  std::vector<std::string> sorted = names;
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
    throw InputError(fmt::format("two patches are called {}", io::quote(*twice)));
  std::erase_if(missing, [&](const Declared& face) { return std::ranges::binary_search(sorted, face.name.text); });

  const bool evolves = options.solver == Solver::evolutionary;
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i] == kNoFace && !evolves)
      throw InputError("some points have no patch name; name them, or use --solver evolutionary");
    // Where faces are still to be found, a patch that is no declared face is where to look.
    if (names[i] == kNoFace || (evolves && !missing.empty() && !types.contains(names[i]))) {
      faces.unassigned.insert(faces.unassigned.end(), points[i].begin(), points[i].end());
    } else {
      faces.names.push_back(names[i]);
      faces.points.push_back(std::move(points[i]));
    }
  }
  in_source(source, [&] {
    if (!missing.empty() && faces.unassigned.empty())
      fail_at(missing[0].name, fmt::format("no patch is called {}{}", io::quote(missing[0].name.text),
                                           solve::suggest(missing[0].name.text, names)));
    if (missing.empty() && faces.names.empty()) throw InputError("declares no face, and no point has a patch name");
  });
  fit_each(faces, types);
  if (!missing.empty()) in_source(source, [&] { find_missing(faces, missing, statements, options.seed); });
  return faces;
}

}  // namespace trueup
