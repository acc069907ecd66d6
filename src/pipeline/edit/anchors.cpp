#include "pipeline/edit/anchors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "intent/features/names.hpp"
#include "part/triangle_finder.hpp"

namespace trueup {
namespace {

using solve::Statement;
using solve::StatementKind;
using solve::Token;

std::vector<FaceId> faces_by_triangle(const Part& part) {
  std::vector<FaceId> face_of(part.mesh.triangles.size());
  for (const FaceId id : part.faces.ids())
    for (const int t : part.triangles_of(id)) face_of[t] = id;
  return face_of;
}

/// A name without its number, such as "h", or "p.1" for an inner pattern. A role is a face's.
std::string family_of(const std::string& name) {
  if (intent::is_role(name)) return "f";
  return name.substr(0, 1) + name.substr(std::min(name.size(), name.find('.')));
}

template <class Visit>
void each_name(Statement& statement, const Visit& visit) {
  std::ranges::for_each(statement.names, visit);
  for (solve::Addend& addend : statement.addends) std::ranges::for_each(addend.names, visit);
}

}  // namespace

Anchors::Anchors(const intent::Design& design, const intent::Layout& layout, std::span<const std::string> face_names,
                 const intent::Roles& roles)
    : design_(design) {
  for (int f = 0; f < design.face_count(); ++f)
    if (!face_names[f].empty()) named_[face_names[f]] = {std::string(name_of(design.model[f].type)), {f}};
  for (size_t f = 0; f < roles.names.size(); ++f)
    if (!roles.names[f].empty()) face_of_role_[roles.names[f]] = face_names[f];
  for (const intent::DesignFeature& feature : layout.features)
    named_[feature.name] = {std::string(to_string(feature.type)), feature.faces};
  for (const intent::Pattern& pattern : layout.patterns) {
    const intent::Repetition* repetition = &pattern.repetition;
    for (int level = 0; repetition != nullptr; ++level, repetition = repetition->of.get()) {
      Named& named = named_[name_of_level(pattern, level)] = {"pattern"};
      for (const int member : repetition->members)
        std::ranges::copy(layout.features[member].faces, std::back_inserter(named.faces));
    }
  }
}

Vec3 Anchors::place_of(const Named& named) const { return design_.part.place_of(design_.faces[named.faces[0]].id); }

std::string Anchors::describe(const std::string& name) const {
  const auto found = named_.find(name);
  if (found == named_.end()) return {};
  const Vec3 place = place_of(found->second);
  return fmt::format("{} is the {} at ({:.5g}, {:.5g}, {:.5g})", name, found->second.kind, place.x, place.y, place.z);
}

std::string Anchors::write_for(const std::string& text) const {
  const int digits = std::max(0, static_cast<int>(std::ceil(-std::log10(design_.part.precision.loose))) + 1);
  std::set<std::string> done;
  std::string anchors;
  for (const Statement& statement : solve::parse_statements(text))
    for (const Token& name : statement.mentions())
      if (done.insert(name.text).second) {
        const Vec3 place = place_of(named_.at(intent::is_role(name.text) ? face_of_role_.at(name.text) : name.text));
        anchors += fmt::format("anchor {} = {:.{}f}\n", name.text,
                               fmt::join(std::array{place.x, place.y, place.z}, " "), digits);
      }
  return anchors.empty() ? "" : "\n# where the names are on the input; leave these as they are\n" + anchors;
}

std::string Anchors::name_at(const Token& name, int face) const {
  const auto holds_it = [&](const auto& entry) { return std::ranges::count(entry.second.faces, face) > 0; };
  if (const auto same = named_.find(name.text); same != named_.end() && holds_it(*same)) return name.text;
  std::vector<std::string> found;
  for (const auto& entry : named_)
    if (family_of(entry.first) == family_of(name.text) && holds_it(entry)) found.push_back(entry.first);
  if (found.size() != 1)
    fail_at(name,
            fmt::format("nothing like '{}' is at its anchor; write the intent file again for this input, or delete "
                        "this line to go by the name alone",
                        name.text));
  return found[0];
}

std::vector<std::string> Anchors::resolve(std::vector<Statement>& statements) const {
  const Part& part = design_.part;
  std::optional<TriangleFinder> finder;
  const std::vector<FaceId> face_of = faces_by_triangle(part);
  std::map<std::string, std::string> renamed = face_of_role_;
  // A file may have a name of its own that is also a role.
  for (const Statement& statement : statements)
    for (const Token& name : statement.kind == StatementKind::auxiliary ? statement.names : std::vector<Token>{})
      renamed.erase(name.text);
  for (const Statement& anchor : statements) {
    if (anchor.kind != StatementKind::anchor) continue;
    if (!finder) finder.emplace(part.mesh, between_tessellations(part.precision));
    const FaceId face = finder->label_at({anchor.numbers[0], anchor.numbers[1], anchor.numbers[2]}, face_of, FaceId{});
    renamed[anchor.names[0].text] = name_at(anchor.names[0], design_.face_at(face));
  }
  std::erase_if(statements, [](const Statement& statement) { return statement.kind == StatementKind::anchor; });
  std::vector<std::string> unanchored;
  for (Statement& statement : statements)
    each_name(statement, [&](Token& name) {
      if (const auto now = renamed.find(name.text); now != renamed.end()) {
        name.text = now->second;
      } else if (named_.contains(name.text)) {
        unanchored.push_back(name.text);
      }
    });
  sort_unique(unanchored);
  return unanchored;
}

}  // namespace trueup
