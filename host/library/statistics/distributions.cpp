#include "statistics/distributions.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace ringmarch::detail {
namespace {

/// From this count on, the normal law gives the same width to four digits, and Boost's series would not end.
constexpr std::uint64_t normal_count = 100'000'000;

/// The highest rank that lies past the quantile with a chance of at most `risk`.
std::uint64_t rank_below(double share, std::uint64_t trials, double risk) {
    const boost::math::binomial reached(static_cast<double>(trials), share);
    const auto is_safe = [&](std::uint64_t rank) { return cdf(reached, static_cast<double>(rank - 1)) <= risk; };
    if (!is_safe(1)) return 0;
    auto rank = static_cast<std::uint64_t>(quantile(reached, risk)) + 1;
    while (!is_safe(rank)) --rank;
    return rank;
}

}  // namespace

Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double confidence) {
    if (count > trials - count) {
        const Interval rest = clopper_pearson(trials - count, trials, confidence);
        return {1 - rest.high, 1 - rest.low};
    }
    const auto all = static_cast<double>(trials);
    const auto some = static_cast<double>(count);
    if (count >= normal_count) {
        const double share = some / all;
        const double half_width = student_factor(trials, confidence) * std::sqrt(share * (1 - share) / all);
        return {share - half_width, share + half_width};
    }
    const double risk = (1 - confidence) / 2;
    return {portable(boost::math::binomial::find_lower_bound_on_p(all, some, risk)),
            portable(boost::math::binomial::find_upper_bound_on_p(all, some, risk))};
}

Ranks ranks_around(double share, std::uint64_t trials, double confidence) {
    const double risk = (1 - confidence) / 2;
    return {rank_below(share, trials, risk), trials + 1 - rank_below(1 - share, trials, risk)};
}

/// Rounded, so that the last bits of a machine's maths library do not reach the results.
double student_factor(std::uint64_t samples, double confidence) {
    constexpr double grain = 0x1p36;
    const boost::math::students_t law(static_cast<double>(samples - 1));
    return std::round(quantile(complement(law, (1 - confidence) / 2)) * grain) / grain;
}

double chi_square_tail(double chi_square, double dof) {
    return std::isfinite(chi_square) ? boost::math::gamma_q(dof / 2, chi_square / 2) : 0;
}

}  // namespace ringmarch::detail
