using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using GfpScopes.Benchmarks;
using Perfolizer.Horology;

if (args is [] or ["--pool"])
    PoolComparison.Print();
if (args is ["--pool"])
    return;

// Many short iterations: on a busy machine, some of them run undisturbed, and the Min column shows those.
// The harness's own estimate of a call's cost varies by more than a scope costs, so EmptyCall measures it instead.
Job job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithEvaluateOverhead(false)
    .WithWarmupCount(8)
    .WithIterationCount(60);

IConfig config = DefaultConfig.Instance
    .AddJob(job)
    .AddDiagnoser(MemoryDiagnoser.Default)
    .AddColumn(StatisticColumn.Min, StatisticColumn.Median);

BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args.Length == 0 ? ["--filter", "*"] : args, config);
