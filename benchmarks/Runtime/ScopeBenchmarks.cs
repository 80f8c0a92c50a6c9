using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;

namespace GfpScopes.Benchmarks;

/// <summary>The cost of opening and closing a scope, and of asking for the mask.</summary>
/// <remarks>No method is inlined, so none shares its thread-local lookup with the next call.</remarks>
public class ScopeBenchmarks
{
    [ThreadStatic]
    private static uint t_flags;

    private readonly object _gate = new();
    private readonly Gfp _mask = Gfp.Kernel;
    private MemallocFlowScope _flowScope;

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EmptyCall()
    {
    }

    [Benchmark(Baseline = true)]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void BareThreadStatic()
    {
        uint saved = t_flags;
        t_flags = saved | 1;
        t_flags = saved;
    }

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void ThreadScope()
    {
        using MemallocScope scope = Memalloc.NoFs();
    }

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void SaveAndRestore() => Memalloc.NoFsRestore(Memalloc.NoFsSave());

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void FlowScope()
    {
        using MemallocFlowScope scope = Memalloc.FlowNoFs();
    }

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void UncontendedLock()
    {
        lock (_gate)
        {
        }
    }

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Gfp Apply() => Memalloc.Apply(_mask);

    [Benchmark]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Gfp ApplyWhileAFlowScopeIsOpen() => Memalloc.Apply(_mask);

    [GlobalSetup(Target = nameof(ApplyWhileAFlowScopeIsOpen))]
    public void OpenFlowScope() => _flowScope = Memalloc.FlowNoFs();

    [GlobalCleanup(Target = nameof(ApplyWhileAFlowScopeIsOpen))]
    public void CloseFlowScope() => _flowScope.Dispose();
}
