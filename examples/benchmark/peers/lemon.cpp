// Times one of LEMON's solvers on a DIMACS file.
// Usage: lemon ALGORITHM FILE RUNS. Each run prints: cost, wall seconds, CPU seconds.
#include <lemon/capacity_scaling.h>
#include <lemon/cost_scaling.h>
#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>

using Graph = lemon::SmartDigraph;
using Number = long long;

struct Problem {
  Graph graph;
  Graph::ArcMap<Number> lower{graph}, upper{graph}, cost{graph};
  Graph::NodeMap<Number> supply{graph};
};

// The clock runs from the graph in memory to the optimum, as it does for the Go side.
template <class Solver>
bool run(const Problem& p) {
  auto wall = std::chrono::steady_clock::now();
  auto cpu = std::clock();
  Solver solver(p.graph);
  solver.lowerMap(p.lower).upperMap(p.upper).costMap(p.cost).supplyMap(p.supply);
  if (solver.run() != Solver::OPTIMAL) return false;
  std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - wall;
  double used = double(std::clock() - cpu) / CLOCKS_PER_SEC;
  std::printf("%lld %.9f %.9f\n", solver.template totalCost<Number>(), elapsed.count(), used);
  std::fflush(stdout);
  return true;
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  std::string algorithm = argv[1];
  std::ifstream file(argv[2]);
  Problem p;
  lemon::readDimacsMin(file, p.graph, p.lower, p.upper, p.cost, p.supply);
  std::puts("ready");
  std::fflush(stdout);
  for (int runs = std::stoi(argv[3]); runs > 0; runs--) {
    bool optimal = algorithm == "NetworkSimplex" ? run<lemon::NetworkSimplex<Graph, Number>>(p)
                   : algorithm == "CostScaling"  ? run<lemon::CostScaling<Graph, Number>>(p)
                                                 : run<lemon::CapacityScaling<Graph, Number>>(p);
    if (!optimal) return 1;
  }
}
