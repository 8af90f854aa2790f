// QuantLib's Monte Carlo engines. Usage: quantlib WORK PATHS SEED. Prints the seconds taken, the price and its error.
#include <chrono>
#include <cstdio>
#include <ql/exercise.hpp>
#include <ql/indexes/iborindex.hpp>
#include <ql/cashflows/iborcoupon.hpp>
#include <ql/currencies/america.hpp>
#include <ql/pricingengines/asian/mc_discr_arith_av_price.hpp>
#include <ql/pricingengines/barrier/mcbarrierengine.hpp>
#include <ql/pricingengines/capfloor/mchullwhiteengine.hpp>
#include <ql/pricingengines/lookback/mclookbackengine.hpp>
#include <ql/pricingengines/vanilla/mcamericanengine.hpp>
#include <ql/pricingengines/vanilla/mceuropeanhestonengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/thirty360.hpp>

#include "constants.h"

using namespace QuantLib;
using Priced = ext::shared_ptr<Instrument>;

const Date today(15, January, 2025);
const Date inOneYear = today + 360;

// QuantLib gives no error for Sobol points. A random digital shift lets it be measured over several seeds.
class ShiftedSobolPoints {
 public:
  using sample_type = SobolRsg::sample_type;
  ShiftedSobolPoints(Size dimension, BigNatural seed)
      : sobol(dimension, 1, SobolRsg::JoeKuoD7), point(std::vector<Real>(dimension), 1) {
    MersenneTwisterUniformRng random(seed);
    for (Size i = 0; i < dimension; i++) shifts.push_back(random.nextInt32());
  }
  const sample_type& nextSequence() const {
    // SobolRsg skips the origin, without which 2^k points are not balanced.
    const auto* digits = isAtOrigin ? nullptr : &sobol.nextInt32Sequence();
    for (Size i = 0; i < shifts.size(); i++) point.value[i] = (((digits ? (*digits)[i] : 0) ^ shifts[i]) + 0.5) * 0x1p-32;
    isAtOrigin = false;
    return point;
  }
  Size dimension() const { return shifts.size(); }

 private:
  SobolRsg sobol;
  std::vector<unsigned long> shifts;
  mutable sample_type point;
  mutable bool isAtOrigin = true;
};
using ShiftedSobol = GenericLowDiscrepancy<ShiftedSobolPoints, InverseCumulativeNormal>;

Handle<Quote> quote(Real value) { return Handle<Quote>(ext::make_shared<SimpleQuote>(value)); }

Handle<YieldTermStructure> flat(Rate rate, const DayCounter& dayCounter = Actual360()) {
  return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, rate, dayCounter));
}

auto blackScholes(Real spot = gbm_spot, Rate rate = gbm_rate, Volatility volatility = gbm_volatility) {
  Handle<BlackVolTermStructure> surface(ext::make_shared<BlackConstantVol>(today, NullCalendar(), volatility, Actual360()));
  return ext::make_shared<BlackScholesMertonProcess>(quote(spot), flat(0), flat(rate), surface);
}

auto call(Real strike) { return ext::make_shared<PlainVanillaPayoff>(Option::Call, strike); }
auto european(Date expiry) { return ext::make_shared<EuropeanExercise>(expiry); }

Priced withEngine(Priced instrument, const ext::shared_ptr<PricingEngine>& engine) {
  instrument->setPricingEngine(engine);
  return instrument;
}

// Fixings must fall on dates, so the year is squeezed into one day a fixing, with rate and variance scaled to match.
template <class Generator>
Priced asian(Size paths, BigNatural seed, bool reducesVariance) {
  const Real squeeze = 360.0 / gbm_steps;
  std::vector<Date> fixings;
  for (int day = 1; day <= gbm_steps; day++) fixings.push_back(today + day);
  return withEngine(
      ext::make_shared<DiscreteAveragingAsianOption>(Average::Arithmetic, 0.0, 0, fixings, call(gbm_strike), european(fixings.back())),
      MakeMCDiscreteArithmeticAPEngine<Generator>(blackScholes(gbm_spot, gbm_rate * squeeze, gbm_volatility * std::sqrt(squeeze)))
          .withBrownianBridge(reducesVariance).withControlVariate(reducesVariance).withSamples(paths).withSeed(seed));
}

// The "biased" pricer looks at the steps alone, which is what discrete monitoring means.
Priced barrier(Size paths, BigNatural seed) {
  return withEngine(
      ext::make_shared<BarrierOption>(Barrier::DownOut, gbm_barrier, 0.0, call(gbm_strike), european(inOneYear)),
      MakeMCBarrierEngine<PseudoRandom>(blackScholes()).withSteps(gbm_steps).withBias().withSamples(paths).withSeed(seed));
}

Priced lookback(Size paths, BigNatural seed) {
  using Lookback = ContinuousFloatingLookbackOption;
  return withEngine(
      ext::make_shared<Lookback>(gbm_spot, ext::make_shared<FloatingTypePayoff>(Option::Call), european(inOneYear)),
      MakeMCLookbackEngine<Lookback, PseudoRandom>(blackScholes()).withSteps(gbm_steps).withSamples(paths).withSeed(seed));
}

Priced heston(Size paths, BigNatural seed) {
  auto process = ext::make_shared<HestonProcess>(flat(gbm_rate), flat(0), quote(gbm_spot), heston_initial, heston_meanReversion,
                                            heston_longRunMean, heston_volatility, heston_correlation,
                                            HestonProcess::QuadraticExponential);
  return withEngine(ext::make_shared<VanillaOption>(call(gbm_strike), european(inOneYear)),
                    MakeMCEuropeanHestonEngine<PseudoRandom>(process).withSteps(gbm_steps).withSamples(paths).withSeed(seed));
}

Priced hullWhite(Size paths, BigNatural seed) {
  const Thirty360 quarters(Thirty360::BondBasis);
  const auto curve = flat(cap_rate, quarters);
  auto index = ext::make_shared<IborIndex>("quarterly", 3 * Months, 0, USDCurrency(), NullCalendar(), Unadjusted, false, quarters, curve);
  std::vector<Date> edges;
  for (int i = 1; i <= cap_caplets + 1; i++) edges.push_back(today + 3 * i * Months);
  const Leg leg = IborLeg(Schedule(edges), index).withNotionals(1.0).withPaymentDayCounter(quarters);
  auto model = ext::make_shared<HullWhite>(curve, cap_meanReversion, cap_volatility);
  return withEngine(ext::make_shared<Cap>(leg, std::vector<Rate>{cap_strike}),
                    MakeMCHullWhiteCapFloorEngine<PseudoRandom>(model).withSamples(paths).withSeed(seed));
}

Priced bermudanPut(Size paths, BigNatural seed) {
  return withEngine(
      ext::make_shared<VanillaOption>(ext::make_shared<PlainVanillaPayoff>(Option::Put, put_strike), ext::make_shared<AmericanExercise>(today, inOneYear)),
      MakeMCAmericanEngine<PseudoRandom>(blackScholes(put_spot, put_rate, put_volatility))
          .withSteps(put_dates).withPolynomialOrder(3).withCalibrationSamples(put_trainingPaths).withSamples(paths).withSeed(seed));
}

Priced instrumentFor(const std::string& work, Size paths, BigNatural seed) {
  if (work == "asian") return asian<PseudoRandom>(paths, seed, false);
  if (work == "sobolAsian") return asian<ShiftedSobol>(paths, seed, true);
  if (work == "barrier") return barrier(paths, seed);
  if (work == "lookback") return lookback(paths, seed);
  if (work == "heston") return heston(paths, seed);
  if (work == "hullWhite") return hullWhite(paths, seed);
  if (work == "bermudanPut") return bermudanPut(paths, seed);
  QL_FAIL("unknown work " << work);
}

int main(int count, char** arguments) {
  QL_REQUIRE(count == 4, "usage: quantlib WORK PATHS SEED");
  Settings::instance().evaluationDate() = today;
  const std::string work = arguments[1];
  const Priced instrument = instrumentFor(work, std::stoul(arguments[2]), std::stoul(arguments[3]));
  const auto start = std::chrono::steady_clock::now();
  const Real price = instrument->NPV();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::printf("%.9g %.12g %.9g\n", taken.count(), price, work == "sobolAsian" ? NAN : instrument->errorEstimate());
}
