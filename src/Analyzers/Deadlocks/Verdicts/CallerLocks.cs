using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells which classes of lock the callers of a body hold, where all of them are in sight.</summary>
internal sealed class CallerLocks(Request request)
{
    private const int MostCallersUp = 6, MostCalls = 24, MostWays = 8;

    private static readonly ISymbol[][] Unknown = [[]];

    private readonly Dictionary<Body, ISymbol[][]> _known = [];

    /// <summary>The locks for each way in. There is none if only a constructor runs the body.</summary>
    public ISymbol[][] Of(Body body) => Of(body, 0);

    /// <summary>A reader keeps no other reader out, so its lock is no gate.</summary>
    public static bool IsGate(Acquisition held) => !held.Has(PairOptions.Shared);

    private ISymbol[][] Of(Body body, int depth)
    {
        if (body.Method is not { MethodKind: not (MethodKind.Constructor or MethodKind.StaticConstructor) } method)
            return [];
        if (_known.TryGetValue(body, out ISymbol[][]? known))
            return known;
        if (depth == MostCallersUp || body.IsIterator || UsesOf(body, method) is not { Length: > 0 and <= MostCalls } uses)
            return Unknown;

        // A recursive call adds no way in.
        _known[body] = [];
        List<ISymbol[]> ways = [];
        foreach (IOperation use in uses.TakeWhile(_ => !ways.Exists(way => way.Length == 0)))
            ways.AddRange(Through(use, body, depth));
        return _known[body] = ways.Exists(way => way.Length == 0) ? Unknown : ways.Count <= MostWays ? [.. ways] : [Common(ways)];
    }

    private static ISymbol[] Common(List<ISymbol[]> ways) => Array.FindAll(ways[0], locked => ways.TrueForAll(way => way.Any(locked.Is)));

    private IOperation[] UsesOf(Body body, IMethodSymbol method)
    {
        SourceBodies sources = request.Analysis.Sources;
        if (body.Parent is not null)
            return body.Operation is ILocalFunctionOperation ? [.. body.Member.UsesOf(method)] : [body.Operation];
        if (method.AssociatedSymbol is IPropertySymbol { IsIndexer: true } or IEventSymbol
            || method.AndDeclarationsAbove().Any(declared => !sources.Owns(declared) || declared.IsVisibleOutside()))
        {
            return [];
        }

        return [.. method.AndDeclarationsAbove().SelectMany(each => sources.ReferencesAnywhere(each.AssociatedSymbol ?? each, request.Cancel)).Take(MostCalls + 1)];
    }

    private IEnumerable<ISymbol[]> Through(IOperation use, Body callee, int depth)
    {
        IOperation? call = use.Callee() is null ? (use.Parent?.Consumer() as IArgumentOperation)?.Parent : use;
        if (call is null || request.Analysis.MemberAround(use, request.Cancel)?.BodyAround(call.Syntax) is not { } caller)
            return Unknown;
        ISymbol[] ofRunner = call == use ? [] : [.. LocksOfRunner(call, caller)];
        bool runsThere = call == use
            ? !callee.IsAsync || Wait.For(call, caller).At is not null
            : ofRunner.Length > 0 || request.Activities.EventOf(call, caller, request.Cancel).Running == Running.AtOnce;
        if (!runsThere)
            return Unknown;

        Frame frame = request.RootOf(caller, budget: 0);
        IEnumerable<Acquisition> held = frame.Steps.At(call)?.Held ?? [];
        ISymbol[] here = [.. held.Where(IsGate).Select(each => request.Objects.ClassOf(frame, each.Path)).OfType<ISymbol>(), .. ofRunner];
        return Of(caller, depth + 1).Select(way => (ISymbol[])[.. way, .. here]);
    }

    private IEnumerable<ISymbol> LocksOfRunner(IOperation call, Body caller) =>
        from take in request.Sketches.TakesOf(request.Sketches.Of(caller.Member.Root.Operation.Syntax), request.Cancel)
        where take.IsByRunner && take.Region.End == call.Syntax.Span.End && (take.Options & PairOptions.Shared) == 0
        select take.Lock;
}
