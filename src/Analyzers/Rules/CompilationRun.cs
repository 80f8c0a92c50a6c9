using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Pairs;
using Microsoft.CodeAnalysis.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>The analysis of one compilation, for the threads of one host.</summary>
internal sealed class CompilationRun
{
    private readonly object _gate = new();
    private CompilationRules? _rules;
    private bool _hasFailed;

    public ImmutableArray<Diagnostic> Diagnose(OperationBlockAnalysisContext block)
    {
        if (Volatile.Read(ref _rules) is null && SetUp(block) is { } failure)
            return ImmutableArray.Create(failure);
        return _rules is null
            ? ImmutableArray<Diagnostic>.Empty
            : ImmutableArray.CreateRange(
                _rules.Diagnose(block.OperationBlocks, block.OwningSymbol, block.Options, block.CancellationToken),
                static (found, owner) => Suppressions.Attach(found, owner),
                block.OwningSymbol);
    }

    /// <summary>
    /// Runs at the first body, by when the compiler has loaded the references that the pairs are looked up in.
    /// It takes that body's token: the start action's belongs to an earlier request, which may have been cancelled.
    /// </summary>
    /// <returns>The error, for the one caller that meets it.</returns>
    private Diagnostic? SetUp(OperationBlockAnalysisContext block)
    {
        lock (_gate)
        {
            try
            {
                if (_rules is null && !_hasFailed)
                    Volatile.Write(ref _rules, new(block.Compilation, PairSources.FilesIn(block.Options), block.CancellationToken));
                return null;
            }
            catch (Exception exception) when (exception is not OperationCanceledException)
            {
                _hasFailed = true;
                return InternalErrors.Create(exception, "The project", Location.None);
            }
        }
    }
}
