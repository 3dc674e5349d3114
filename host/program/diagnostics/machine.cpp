#include "diagnostics/diagnostics.hpp"
#include "engines/cpu/vector_target.hpp"
#include "engines/gpu.hpp"
#include "mpi/mpi_job.hpp"
#include "store/store.hpp"
#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

std::string fitness_of(const Gpu& gpu) {
    if (const std::optional<std::string> problem = problem_with(gpu)) return *problem;
    const std::optional<std::string> remark = remark_on(gpu);
    return remark ? "usable, but " + *remark : "usable";
}

}  // namespace

Json build_facts() {
    return {{"ringmarch", std::string(version())},
            {"stream", fmt::format("{}", stream_version)},
            {"store format", fmt::format("{}", store_format)},
            {"CUDA architectures", std::string(cuda_architectures())},
            {"MPI", mpi_description()},
            {"build", RINGMARCH_BUILD},
            {"commit", commit().empty() ? "unknown" : std::string(commit())}};
}

Json machine_facts() {
    const std::vector<std::string_view> targets = mapped(supported_targets(), &VectorTarget::name);
    Json facts{{"CPU", processor_name()},
               {"threads", fmt::format("{}", allowed_threads())},
               {"vector target", std::string(targets.front())},
               {"all targets", fmt::format("{}", fmt::join(targets, " "))}};
    const GpuSurvey survey = survey_gpus();
    facts["driver"] = survey.driver.empty() ? "none" : "for CUDA " + survey.driver;
    if (survey.gpus.empty()) facts["GPU"] = "none: " + survey.problem;
    for (const Gpu& gpu : survey.gpus) {
        facts[fmt::format("GPU {}", gpu.index)] =
            fmt::format("{}, architecture {}, {} multiprocessors, {} MiB, {}, PCI {}; {}", gpu.name, gpu.architecture,
                        gpu.multiprocessors, gpu.memory_bytes >> 20, gpu.uuid, gpu.pci_address, fitness_of(gpu));
    }
    return facts;
}

std::string facts_text(const Json& facts) {
    Rows rows;
    for (const auto& [label, value] : facts.items()) rows.push_back({label, value});
    std::string text;
    write_columns(rows, [&](std::string_view line) { text += line; }, 2);
    return text;
}

}  // namespace ringmarch::detail
