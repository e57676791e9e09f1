// QuantLib's deterministic engines on the paper's call: spot and strike 2, rate 5%, volatility 50%,
// two years. The arguments are the number of fixings and the true price.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <ql/exercise.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/pricingengines/asian/fdblackscholesasianengine.hpp>
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/version.hpp>
#if __has_include(<ql/pricingengines/asian/choiasianengine.hpp>)
#include <ql/pricingengines/asian/choiasianengine.hpp>
#define HAS_CHOI
#endif

using namespace QuantLib;

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: quantlib_deterministic FIXINGS PRICE\n", stderr);
    return 2;
  }
  const int fixings = std::atoi(argv[1]);
  const double truth = std::atof(argv[2]), spot = 2;
  const Date today(1, January, 2025);
  Settings::instance().evaluationDate() = today;
  // QuantLib fixes on whole days, so each fixing takes one and the parameters are rescaled to match.
  std::vector<Date> dates;
  for (int i = 1; i <= fixings; i++) {
    dates.push_back(today + i);
  }
  const double speed = 2 / Actual360().yearFraction(today, dates.back());
  const auto curve = [&](double rate) {
    return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, rate * speed, Actual360()));
  };
  const auto process = ext::make_shared<BlackScholesMertonProcess>(
      Handle<Quote>(ext::make_shared<SimpleQuote>(spot)), curve(0), curve(0.05),
      Handle<BlackVolTermStructure>(ext::make_shared<BlackConstantVol>(today, NullCalendar(), 0.5 * std::sqrt(speed), Actual360())));
  const auto race = [&](const char* name, const ext::shared_ptr<PricingEngine>& engine) {
    DiscreteAveragingAsianOption option(Average::Arithmetic, 0.0, 0, dates, ext::make_shared<PlainVanillaPayoff>(Option::Call, 2.0),
                                        ext::make_shared<EuropeanExercise>(dates.back()));
    option.setPricingEngine(engine);
    const std::clock_t start = std::clock();
    const double price = option.NPV(), milliseconds = 1e3 * double(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("QuantLib %s %-28s %4d fixings: %.1e of spot off, in %.2f ms\n", QL_VERSION, name, fixings,
                std::fabs(price - truth) / spot, milliseconds);
  };
  race("Turnbull-Wakeman", ext::make_shared<TurnbullWakemanAsianEngine>(process));
  race("finite differences, default", ext::make_shared<FdBlackScholesAsianEngine>(process));
  race("finite differences, 4 times", ext::make_shared<FdBlackScholesAsianEngine>(process, 400, 400, 200));
#ifdef HAS_CHOI
  race("Choi, lambda 5", ext::make_shared<ChoiAsianEngine>(process, 5));
  if (fixings <= 12) {  // with many fixings it takes too long to wait for
    race("Choi, default", ext::make_shared<ChoiAsianEngine>(process));
  }
#endif
}
