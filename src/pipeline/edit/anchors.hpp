#pragma once

#include "construct/build_solid.hpp"
#include "intent/features/layout.hpp"
#include "intent/roles.hpp"
#include "solve/language/parse.hpp"

namespace trueup {

/// Ties the names of faces, features and patterns to places on the input. Names are numbers, which move when a face is
/// found that was not before. A place stays.
class Anchors {
 public:
  /// `face_names` are by the design's face, and empty for one that fell back.
  Anchors(const intent::Design& design, const intent::Layout& layout, std::span<const std::string> face_names,
          const intent::Roles& roles);

  /// An `anchor` statement for each name that the text uses.
  std::string write_for(const std::string& text) const;

  /// Gives each anchored name the one that is now at its place, gives any other role its face's, and takes the anchors
  /// out. Returns the names in use that have none. Throws InputError as fail_at does, if nothing of its kind is there.
  std::vector<std::string> resolve(std::vector<solve::Statement>& statements) const;

  /// Such as "f3 is the plane at (1, 2, 3)"; empty if it is no name of these.
  std::string describe(const std::string& name) const;

 private:
  struct Named {
    std::string kind;
    std::vector<int> faces;  ///< The design's, of which the first holds the anchor.
  };

  Vec3 place_of(const Named& named) const;
  std::string name_at(const solve::Token& name, int face) const;

  const intent::Design& design_;
  std::map<std::string, Named> named_;
  std::map<std::string, std::string> face_of_role_;
};

}  // namespace trueup
