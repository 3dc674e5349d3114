#include "engines/gpu.hpp"

namespace ringmarch::detail {
namespace {

#ifdef RINGMARCH_NVCC_FAILED
constexpr const char* no_cuda =
    "this program was built without CUDA, since nvcc failed; rebuild with CUDA 12 or later, and with CUDAHOSTCXX set "
    "to a compiler that it supports";
#else
constexpr const char* no_cuda = "this program was built without CUDA; put the toolkit's nvcc on PATH and rebuild";
#endif

}  // namespace

GpuSurvey survey_gpus() { return {.gpus = {}, .driver = {}, .problem = no_cuda}; }
std::optional<std::string> problem_with(const Gpu& /*gpu*/) { return no_cuda; }
std::optional<std::string> remark_on(const Gpu& /*gpu*/) { return std::nullopt; }
std::string_view cuda_architectures() { return "none"; }

std::vector<std::unique_ptr<Engine>> make_cuda_engines(const GpuOptions& /*options*/) {
    throw std::runtime_error(no_cuda);
}
double gpu_draw_rate(int /*device*/, const Point& /*point*/) { throw std::runtime_error(no_cuda); }

}  // namespace ringmarch::detail
