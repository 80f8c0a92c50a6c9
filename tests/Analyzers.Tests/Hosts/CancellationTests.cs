using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Tests.Robustness;

namespace GfpScopes.Analyzers.Tests.Hosts;

/// <summary>Calls the analyzer's actions directly: Roslyn's driver checks the token itself, and would hide an analyzer that doesn't.</summary>
public sealed class CancellationTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    private static Compilation Leak =>
        Compilations.Create(Sources.Method("uint saved = Memalloc.NoFsSave(); if (p) return; Memalloc.NoFsRestore(saved);"));

    [Fact]
    public async Task Stops_when_cancelled_and_gives_the_right_verdict_when_asked_again()
    {
        BodyRunner bodies = await BodyRunner.CollectAsync(Leak);

        Assert.ThrowsAny<OperationCanceledException>(() => bodies.Analyze(bodies.All.Single(), Cancelled));
        bodies.Analyze(bodies.All.Single(), CancellationToken.None);

        Assert.Equal(["GFP101", "GFP109"], bodies.Found.Select(diagnostic => diagnostic.Id));
    }

    // Roslyn 4.0.1 runs the start action once, with the token of the first request.
    [Fact]
    public async Task A_request_that_was_cancelled_after_the_start_does_not_silence_a_later_one()
    {
        BodyRunner bodies = await BodyRunner.CollectAsync(Leak, new MemoryFile("Acme.Gate.Enter -> Leave"), startToken: Cancelled);

        bodies.Analyze(bodies.All.Single(), CancellationToken.None);

        Assert.Equal(["GFP101", "GFP109"], bodies.Found.Select(diagnostic => diagnostic.Id));
    }

    [Fact]
    public void A_summary_that_is_worked_out_late_stops_when_cancelled_and_is_whole_when_asked_again()
    {
        string work = string.Concat(Enumerable.Repeat("Count++;", 50));
        Compilation compilation = Compilations.Create(
            $"class C {{ System.Threading.Mutex _gate = new(); int Count; void Finish() {{ {work} _gate.ReleaseMutex(); }} }}");
        ScopeAnalysis analysis = new(compilation, PairSources.Load([], CancellationToken.None), CancellationToken.None);
        HelperSearch search = new(analysis, CancellationToken.None);
        Assert.Empty(search.Run([]).All);
        LateHelpers late = search.WithLateOnes();
        var finish = (IMethodSymbol)compilation.GetSymbolsWithName("Finish").Single();

        Assert.ThrowsAny<OperationCanceledException>(() => late.For(Cancelled).Of(finish));
        Assert.Contains("Closes mutex on this._gate", late.For(CancellationToken.None).Of(finish).ToString(), StringComparison.Ordinal);
    }
}
