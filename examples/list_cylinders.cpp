// Uses the library: converts a mesh, lists its cylinders, and writes the STEP file.
#include <array>
#include <exception>
#include <iostream>

#include "trueup/convert.hpp"
#include "trueup/output.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: list_cylinders INPUT OUTPUT.step\n";
    return 2;
  }
  const trueup::Conversion result = trueup::convert(argv[1]);
  for (const trueup::FaceReport& face : result.faces) {
    const auto* cylinder = face.primitive ? std::get_if<trueup::Cylinder>(&*face.primitive) : nullptr;
    if (cylinder != nullptr) std::cout << face.name << ": diameter " << 2 * cylinder->radius << " mm\n";
  }
  trueup::write_outputs(std::array{trueup::Output{argv[2], result.step}});
  return result.summary.solid ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
