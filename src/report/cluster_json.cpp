#include <fmt/core.h>

#include "report/json_parts.hpp"
#include "trueup/cluster.hpp"

namespace trueup {
namespace {

using report::Json;
using report::kFormat;

std::string describe(const Cluster& cluster, std::span<const Patch> patches) {
  Json names = Json::array();
  for (const int patch : cluster.patches) names.push_back(patches[patch].name);
  Json json = {{"degree", cluster.degree},
               {"type", to_string(cluster.type)},
               {"patches", std::move(names)},
               {"coefficients", cluster.coefficients}};
  if (cluster.degree > 0) json["rms"] = cluster.rms;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

/// A cluster a line, so that the tree of a million patches is never in memory.
std::string to_json(const Clustering& clustering, std::span<const Patch> patches) {
  std::string text = fmt::format("{{\n  \"format\": {},\n  \"dimension\": {},\n  \"noise\": {},\n  \"clusters\": [",
                                 kFormat, patches.empty() ? 0 : patches.front().dimension, clustering.noise);
  for (const Cluster& cluster : clustering.clusters)
    text += (&cluster == clustering.clusters.data() ? "\n    " : ",\n    ") + describe(cluster, patches);
  return text + "\n  ]\n}\n";
}

}  // namespace trueup
