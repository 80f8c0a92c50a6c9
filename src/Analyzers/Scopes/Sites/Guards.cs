using System.Collections.Concurrent;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds the methods that take a lock and return an object to release it, as in <c>using (Reading())</c>.</summary>
internal sealed class Guards(PairTable table, SourceBodies sources)
{
    private readonly ConcurrentDictionary<IMethodSymbol, IOperation?> _known = new(SymbolEqualityComparer.Default);
    private readonly NameIndex _names = new(table.Triggers);

    public Half Half { get; } = Half.Silent("lock", PairOptions.Lock);

    /// <summary>The lock that is held for as long as the <c>using</c> around the call lasts.</summary>
    public IOperation? LockTakenBy(IInvocationOperation call, CancellationToken cancel)
    {
        IOperation guard = (IOperation?)call.Awaiting() ?? call;
        bool isUsed = guard.Consumer() is IUsingOperation or IVariableInitializerOperation { Parent.Parent.Parent.Parent: IUsingOperation or IUsingDeclarationOperation };
        IMethodSymbol method = call.TargetMethod.OriginalDefinition;
        if (!isUsed || method.IsOverridable() || !sources.Owns(method) || Allocations.NeededUnder(guard.Type) != Restriction.None)
            return null;
        if (!_known.TryGetValue(method, out IOperation? taken))
            _known[method] = taken = Find(method, cancel);
        return taken;
    }

    private IOperation? Find(IMethodSymbol method, CancellationToken cancel)
    {
        if (sources.Declaration(method, cancel) is not { } declaration || !_names.IsAnyIn(declaration, cancel) || sources.BodyOf(method, cancel) is not IMethodBodyOperation body)
            return null;

        // A close in a catch block or a lambda does not end the lock that the method returns with.
        (IOperation Call, Half Half)[] halves = body.Descendants().OfType<IInvocationOperation>()
            .Where(call => call.EnclosingFunction() is null && !call.Ancestors().Any(outer => outer is ICatchClauseOperation))
            .SelectMany(table.HalvesOf, (call, half) => ((IOperation)call, half))
            .Where(each => each.half.Pair.Has(PairOptions.Lock) && each.half.Role is Role.Open or Role.Close).ToArray();
        return halves is [{ Half.Role: Role.Open } open] && (open.Half.Line.Options & (PairOptions.Try | PairOptions.Scope)) == 0 && open.Call.Type?.Awaited().IsBoolean() != true
            ? open.Call.Instance() ?? open.Call.Arguments().FirstOrDefault()?.Value
            : null;
    }
}
