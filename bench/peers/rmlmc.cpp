// The paper's RMLMC estimator of an average price call, written plainly with the standard
// generators. Everything that depends only on the level is computed once.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "arguments.h"

using Engine = std::mt19937_64;

// A step takes the forward over a time dt.
struct BlackScholesStep {
  double drift, vol;
  BlackScholesStep(const Arguments& in, double dt)
      : drift(-std::pow(in.at("sigma"), 2) * dt / 2), vol(in.at("sigma") * std::sqrt(dt)) {}
  double operator()(double forward, Engine& engine, std::normal_distribution<>& normal) {
    return forward * std::exp(drift + vol * normal(engine));
  }
};

struct MertonStep : BlackScholesStep {
  double jumpMean, jumpStd;
  std::poisson_distribution<> jumps;
  MertonStep(const Arguments& in, double dt)
      : BlackScholesStep(in, dt), jumpMean(in.at("jump_mean")), jumpStd(in.at("jump_std")), jumps(in.at("lambda") * dt) {
    drift -= jumps.mean() * std::expm1(jumpMean + jumpStd * jumpStd / 2);
  }
  double operator()(double forward, Engine& engine, std::normal_distribution<>& normal) {
    double change = drift + vol * normal(engine);
    if (int n = jumps(engine)) change += n * jumpMean + std::sqrt(n) * jumpStd * normal(engine);
    return forward * std::exp(change);
  }
};

struct SquareRootStep {
  double scale;
  SquareRootStep(const Arguments& in, double dt) : scale(std::pow(in.at("sigma"), 2) * dt / 4) {}
  double operator()(double forward, Engine& engine, std::normal_distribution<>&) {
    long n = forward > 0 ? std::poisson_distribution<long>(forward / (2 * scale))(engine) : 0;
    return n > 0 ? scale * std::chi_squared_distribution<>(2.0 * n)(engine) : 0;
  }
};

// dates returns 0 and then J_l, from the running sums of the weights.
std::vector<int> dates(const std::vector<double>& sums, int level) {
  const int m = sums.size() - 1;
  const double scale = std::ldexp(1, level);
  std::vector<int> chosen{0};
  for (int j = 1; j <= m; j++) {
    if (scale >= m || scale * (sums[j - 1] / sums[m]) < std::floor(scale * (sums[j] / sums[m]))) chosen.push_back(j);
  }
  return chosen;
}

// trapezoid returns the coefficient of every F_j in A_l.
std::vector<double> trapezoid(const std::vector<double>& sums, int level) {
  const std::vector<int> chosen = dates(sums, level);
  std::vector<double> coefficient(sums.size());
  for (size_t n = 1; n < chosen.size(); n++) {
    const int i = chosen[n - 1], k = chosen[n];
    const double between = sums[k - 1] - sums[i];
    coefficient[i] += between / 2;
    coefficient[k] += between / 2 + sums[k] - sums[k - 1];
  }
  return coefficient;
}

template <class Step>
struct Level {
  struct Date {
    Step step;
    double fine, coarse;
  };
  double probability, fineStart, coarseStart;
  std::vector<Date> dates;
};

const double stopChance = 1 - std::pow(2, -1.5);

template <class Step>
std::vector<Level<Step>> ladder(const Arguments& in, const std::vector<double>& sums, double forward) {
  const int m = sums.size() - 1;
  std::vector<Level<Step>> levels;
  std::vector<double> coarse(m + 1);
  coarse[0] = sums[m];  // so that level 0 subtracts the paper's constant a
  for (int l = 0; (1L << l) < 2L * m; l++) {
    const std::vector<double> fine = trapezoid(sums, l);
    const std::vector<int> chosen = dates(sums, l);
    Level<Step> level{stopChance * std::pow(2, -1.5 * l), fine[0] * forward, coarse[0] * forward, {}};
    for (size_t n = 1; n < chosen.size(); n++) {
      const int j = chosen[n];
      level.dates.push_back({Step(in, (j - chosen[n - 1]) * in.at("maturity") / m), fine[j], coarse[j]});
    }
    levels.push_back(level);
    coarse = fine;
  }
  return levels;
}

template <class Step>
void price(const Arguments& in) {
  const auto start = std::chrono::steady_clock::now();
  const int m = in.at("fixings");
  const long replications = in.at("replications");
  const double maturity = in.at("maturity"), strike = in.at("strike"), carry = in.at("rate") - in.at("yield");
  const double today = in.at("spot") * std::exp(carry * maturity);
  std::vector<double> sums(m + 1);
  for (int j = 1; j <= m; j++) sums[j] = sums[j - 1] + std::exp(-carry * maturity * (m - j) / m) / m;
  auto levels = ladder<Step>(in, sums, today);
  const auto payoff = [strike](double average) { return std::max(average - strike, 0.0); };

  Engine engine(in.at("seed"));
  std::normal_distribution<> normal;
  std::geometric_distribution<size_t> drawLevel(stopChance);
  double sum = 0, squares = 0;
  long cost = 0;
  for (long i = 0; i < replications; i++) {
    const size_t l = drawLevel(engine);
    if (l >= levels.size()) continue;
    auto& level = levels[l];
    double forward = today, fine = level.fineStart, coarse = level.coarseStart;
    for (auto& date : level.dates) {
      forward = date.step(forward, engine, normal);
      fine += date.fine * forward;
      coarse += date.coarse * forward;
    }
    const double value = (payoff(fine) - payoff(coarse)) / level.probability;
    sum += value;
    squares += value * value;
    cost += level.dates.size();
  }

  const double discount = std::exp(-in.at("rate") * maturity), mean = sum / replications;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("{\"price\": %.17g, \"std_error\": %.17g, \"replications\": %ld, \"cost\": %ld, \"seconds\": %.9f}\n",
              discount * (mean + payoff(sums[m] * today)),
              discount * std::sqrt((squares / replications - mean * mean) / (replications - 1)), replications, cost,
              elapsed.count());
}

int main(int argc, char** argv) {
  const Arguments in = readArguments(argc, argv);
  const std::string model = argc > 1 ? argv[1] : "";
  if (model == "black-scholes") {
    price<BlackScholesStep>(in);
  } else if (model == "merton") {
    price<MertonStep>(in);
  } else if (model == "square-root") {
    price<SquareRootStep>(in);
  } else {
    std::fputs("usage: rmlmc black-scholes|merton|square-root KEY=VALUE...\n", stderr);
    return 2;
  }
}
