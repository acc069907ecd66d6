#pragma once

#include <IGESControl_Reader.hxx>
#include <STEPControl_Reader.hxx>
#include <string>

#include "part/cad_model.hpp"

namespace trueup {

// These read the entities themselves. OpenCASCADE's document layer would do it, but it loads the viewer's
// libraries, which triples the start-up time of every run.

/// The products of a file that has been transferred, with their names, placements and colours.
CadModel step_products(const STEPControl_Reader& reader, const std::string& file_name);

/// All of an IGES file as one product, with its colours.
CadModel iges_product(const IGESControl_Reader& reader, const std::string& file_name);

}  // namespace trueup
