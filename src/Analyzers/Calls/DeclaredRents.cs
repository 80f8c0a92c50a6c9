using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Tells the <c>[MayReclaim]</c> marks that only repeat what the source shows. The source is then followed instead, as
/// it can tell one call from another. So adding such a mark changes no warning in its own project.
/// </summary>
internal sealed class DeclaredRents(Activities activities)
{
    private readonly ConcurrentDictionary<IMethodSymbol, bool> _shown = new(SymbolEqualityComparer.Default);
    private readonly ReclaimSearch _search = new(activities, Restriction.NoFs) { TrustsMarks = true };

    public bool IsShownBySource(CallEvent call, CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return call.BehindMark.Any(method =>
            _shown.GetOrAdd(method, _ => _search.From(method, KnownArguments.None, cancel) is not null));
    }
}
