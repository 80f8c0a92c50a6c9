using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>One state in which a body can be entered.</summary>
/// <param name="Covered">The scope that is open for certain.</param>
/// <param name="MaybeCovered">The scope that may be.</param>
/// <param name="Held">A lock or transaction that a caller holds, one that reclaim takes if there is any.</param>
/// <param name="Mask">What is passed for the body's first mask parameter, if known.</param>
internal sealed record Entrance(Restriction Covered, Restriction MaybeCovered, Held? Held, Value? Mask)
{
    public static Entrance Bare { get; } = new(Restriction.None, Restriction.None, null, null);

    public static Entrance Unknown { get; } = new(Restriction.None, Restriction.NoIo, null, null);

    /// <summary>Whether it is entered from a shrinker.</summary>
    public bool IsInReclaim { get; init; }

    public IReadOnlyList<(ISymbol, Value)>? KnownTo(Body body) => Mask is { } mask ? [(body.MaskParameters.First(), mask)] : null;
}

/// <summary>Tells what the callers of a private method or a local function hold, and what theirs hold.</summary>
internal sealed class Callers(ScopeAnalysis analysis, CancellationToken cancel)
{
    private const int MaxDepth = 64;

    private readonly Dictionary<SyntaxNode, Entrance[]> _known = [];

    public Entrance[] Of(Body body) => Of(body, 0) is { Length: > 0 } entrances ? entrances : [Entrance.Bare];

    private static Restriction Max(Restriction first, Restriction second) => first > second ? first : second;

    private Entrance[] Of(Body body, int depth)
    {
        if (body.Owner is not IMethodSymbol method || !(method.MethodKind == MethodKind.LocalFunction || method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Private }))
            return [Entrance.Bare with { Mask = body.MaskParameters.FirstOrDefault() is { HasExplicitDefaultValue: true, ExplicitDefaultValue: int bits } ? new(IntSet.Of(bits), Origin.Literal) : null }];
        if (depth == MaxDepth)
            return [Entrance.Unknown];
        if (_known.TryGetValue(body.Operation.Syntax, out Entrance[]? entrances))
            return entrances;

        // A recursive call adds no way in.
        _known[body.Operation.Syntax] = [];
        IOperation[] uses = (method.MethodKind == MethodKind.LocalFunction ? body.Member.UsesOf(method) : analysis.Sources.ReferencesTo(method.PartialDefinitionPart ?? method, cancel)).ToArray();
        IEnumerable<Entrance> found = uses.Length == 0 ? [Entrance.Bare] : uses.SelectMany(use => Through(use, body, depth));

        // The rest of an async method or an iterator may run when the caller's scope has ended.
        if (body.IsAsync || body.IsIterator)
            found = found.Select(entrance => entrance with { Covered = Restriction.None });
        return _known[body.Operation.Syntax] = found.GroupBy(each => (each.Covered, each.MaybeCovered, each.Held?.Needs, each.Mask, each.IsInReclaim)).Select(alike => alike.First()).ToArray();
    }

    private IEnumerable<Entrance> Through(IOperation use, Body callee, int depth)
    {
        Member? member = callee.Operation is ILocalFunctionOperation ? callee.Member : analysis.MemberAround(use, cancel);
        if (use is not IInvocationOperation || member?.Bodies.FindLast(body => body.Operation.Syntax.Span.Contains(use.Syntax.Span) && body.Operations.Exists(each => each.Syntax == use.Syntax)) is not { } caller)
            return [Entrance.Bare];
        return Of(caller, depth + 1).SelectMany(outer =>
        {
            CallFacts[] calls = analysis.CallsOf(caller, cancel, outer.KnownTo(caller)).Where(call => call.Operation.Syntax == use.Syntax && call.Operation is IInvocationOperation).ToArray();
            return calls.Length == 0 && outer.Mask is null ? [Entrance.Unknown] : calls.SelectMany(call => call.Paths, (call, path) => Enter(outer, caller, call, path));
        });
    }

    private static Entrance Enter(Entrance outer, Body caller, CallFacts call, CallPath path)
    {
        Held? held = CriticalSections.At(caller, call, path).Concat(CriticalSections.Given(caller)).Append(outer.Held).OfType<Held>()
            .OrderBy(each => each.Needs == Restriction.None).FirstOrDefault();
        Value? mask = call.MaskArguments.Count() == 1 && path.Masks[0].Origin == Origin.Literal ? path.Masks[0] : null;
        return new(Max(outer.Covered, path.Covered), Max(outer.MaybeCovered, path.MaybeCovered), held, mask)
        {
            IsInReclaim = outer.IsInReclaim || Allocations.IsShrink(caller.Owner),
        };
    }
}
