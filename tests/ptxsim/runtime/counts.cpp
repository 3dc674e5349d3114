#include <filesystem>
#include <fstream>
#include <iomanip>

#include "ptxsim/machine.hpp"
#include "ptxsim/reading/kernel.hpp"

namespace ptxsim {
namespace {

void write_kernel(std::ostream& out, const Kernel& kernel, const std::string& ptx_name) {
    const Counts all = kernel.counts();
    std::array<u64, kind_names.size()> mix{};
    for (const Instruction& in : kernel.code) mix[static_cast<std::size_t>(in.kind)] += in.counts.issues;
    out << "  {\"name\": " << std::quoted(kernel.name) << ", \"launches\": " << kernel.launches
        << ", \"block_threads\": " << kernel.block_threads << ", \"block_shared\": " << kernel.block_shared
        << ", \"warp_instructions\": " << all.issues
        << ", \"mean_active_lanes\": " << static_cast<double>(all.lanes) / static_cast<double>(all.issues)
        << ", \"bank_conflicts\": " << all.bank_conflicts << ",\n   \"mix\": {";
    for (std::size_t kind = 0; kind < mix.size(); ++kind) {
        out << (kind == 0 ? "" : ", ") << std::quoted(kind_names[kind]) << ": " << mix[kind];
    }
    out << "},\n   \"symbol\": " << std::quoted(kernel.symbol) << ", \"ptx\": " << std::quoted(ptx_name)
        << ",\n   \"line_issues_lanes_conflicts\": [";
    for (const Instruction& in : kernel.code) {
        out << (&in == kernel.code.data() ? "[" : ",[") << in.statement->line << ',' << in.counts.issues << ','
            << in.counts.lanes << ',' << in.counts.bank_conflicts << ']';
    }
    out << "]}";
}

}  // namespace

void write_counts(const std::vector<const Kernel*>& kernels, const std::string& file) {
    std::ofstream out(file);
    std::map<const Module*, std::filesystem::path> ptx_files;
    const Waits& waits = machine().waits;
    out << "{\"waits\": {\"sleeping\": " << waits.sleeping << ", \"spinning\": " << waits.spinning
        << ", \"frees\": " << waits.frees << "},\n \"kernels\": [\n";
    for (const Kernel* kernel : kernels) {
        const auto [ptx, fresh] =
            ptx_files.emplace(kernel->module, file + "." + std::to_string(ptx_files.size()) + ".ptx");
        if (fresh) std::ofstream(ptx->second) << kernel->module->text;
        write_kernel(out, *kernel, ptx->second.filename());
        out << (kernel == kernels.back() ? "\n" : ",\n");
    }
    if (!(out << "]}\n").flush()) fault("cannot write ", file);
}

}  // namespace ptxsim
