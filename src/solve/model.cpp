#include "solve/model.hpp"

#include <limits>

namespace trueup::solve {

int Model::add(const Element& element) {
  elements_.push_back(element);
  first_.push_back(first_.back() + variable_count(element));
  owners_.resize(first_.back(), count() - 1);
  reach_ = std::max(reach_, norm(element.origin));
  return count() - 1;
}

double Model::precision() const {
  constexpr double kShareOfSize = 1e-13;
  constexpr double kRoundings = 16;
  return std::max(kShareOfSize * size_, kRoundings * std::numeric_limits<double>::epsilon() * reach_);
}

void Model::move(std::span<const double> step) {
  for (int id = 0; id < count(); ++id) elements_[id] = moved(elements_[id], step.subspan(first_[id]), size_);
}

void Model::limit(std::vector<double>& step) const {
  constexpr double kWidestTurn = 0.4;
  double turn = 0;
  for (int id = 0; id < count(); ++id)
    turn = std::max(turn, turn_of(elements_[id], std::span(step).subspan(first_[id]), size_));
  if (turn > kWidestTurn)
    for (double& amount : step) amount *= kWidestTurn / turn;
}

bool Model::is_proper() const { return std::ranges::all_of(elements_, solve::is_proper); }

}  // namespace trueup::solve
