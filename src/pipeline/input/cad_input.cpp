#include "pipeline/input/cad_input.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

#include "exchange/occt/read_cad.hpp"
#include "geometry/surface_mesh.hpp"
#include "io/cad_text.hpp"
#include "io/file.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

bool is_sound(const CadBody& body) {
  return std::ranges::all_of(body.mesh.vertices, io::is_sound) &&
         std::ranges::all_of(body.faces, [](const CadFace& face) {
           return std::ranges::all_of(face.samples, io::is_sound, &Axis::origin);
         });
}

CadModel read_alone(const std::filesystem::path& path) {
  const io::CadFormat format = io::cad_format(path).value_or(io::CadFormat::step);
  CadModel model = (format == io::CadFormat::step ? read_step : read_iges)(
      io::plain_cad_text(io::read_file(path), format), io::stem_of(path));
  if (!std::ranges::all_of(model.bodies, is_sound))
    throw InputError("has a coordinate that is not finite or too large; export it again");
  return model;
}

/// Puts the files that an assembly refers to in the places of the products that stand for them.
class Gatherer {
 public:
  explicit Gatherer(std::filesystem::path input) : input_(std::move(input)) {}

  CadModel run() && {
    std::error_code ignored;
    roots_[std::filesystem::canonical(input_, ignored)] = kNone;
    add(input_, 0);
    if (missing_.empty()) return std::move(whole_);
    const std::string names = fmt::format("{}", fmt::join(missing_, ", "));
    if (whole_.bodies.empty())
      throw InputError(
          fmt::format("holds no faces, and refers to files that are not STEP or IGES files in its folder: {}; put them "
                      "there, or export it as one file",
                      names));
    whole_.notes.push_back(
        "files that it refers to, but that are not STEP or IGES files in its folder, were left out: " + names);
    return std::move(whole_);
  }

 private:
  /// Returns the index of the file's last product, which is its whole.
  int add(const std::filesystem::path& path, size_t depth) {
    CadModel model = read_alone(path);
    const int first_body = count_of(whole_.bodies);
    std::ranges::move(model.bodies, std::back_inserter(whole_.bodies));
    if (depth == 0) whole_.curves = std::move(model.curves);
    std::vector<int> indices;
    for (Product& product : model.products) {
      const int other = product.file.empty() ? kNone : follow(path, product.file, depth);
      for (int& body : product.bodies) body += first_body;
      for (Product::Component& component : product.components) component.product = indices[component.product];
      if (other == kNone) whole_.products.push_back(std::move(product));
      indices.push_back(other == kNone ? count_of(whole_.products) - 1 : other);
    }
    return indices.empty() ? kNone : indices.back();
  }

  int follow(const std::filesystem::path& from, const std::string& name, size_t depth) {
    const auto path = io::find_companion(input_.parent_path(), from, name);
    if (!path || !io::cad_format(*path)) {
      missing_.insert(io::quote(name));
      return kNone;
    }
    const auto [known, is_new] = roots_.try_emplace(*path, kNone);
    if (!is_new && known->second != kNone) return known->second;
    if (!is_new || depth >= io::kDeepestComponents)
      throw InputError(fmt::format("refers to {} in a circle; export it as one file", io::quote(name)));
    try {
      return known->second = add(*path, depth + 1);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, which it refers to: {}", io::quote(name), error.what()));
    }
  }

  std::filesystem::path input_;
  CadModel whole_;
  std::map<std::filesystem::path, int> roots_;  ///< kNone while it is being read.
  std::set<std::string> missing_;
};

}  // namespace

bool is_cad_file(const std::filesystem::path& path) { return io::cad_format(path).has_value(); }

CadModel read_cad(const std::filesystem::path& path) try {
  return Gatherer(path).run();
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
}

std::vector<Patch> sample_cad(const std::filesystem::path& path) {
  std::vector<Patch> patches;
  int number = 0;
  const CadModel model = read_cad(path);
  for (const CadBody& body : model.bodies)
    for (const CadFace& face : body.faces) {
      Patch patch{.name = fmt::format("face{}", number++)};
      for (const auto& [point, normal] : face.samples)
        patch.coordinates.insert(patch.coordinates.end(), {point.x, point.y, point.z});
      if (face.area > 0) patches.push_back(std::move(patch));
    }
  if (patches.empty()) throw InputError(fmt::format("{}: holds no faces to cluster, only curves", path.string()));
  return patches;
}

}  // namespace trueup
