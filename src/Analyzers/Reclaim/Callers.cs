using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>One state in which a body can be entered.</summary>
/// <param name="Cover">The scopes that its callers have open.</param>
/// <param name="Held">A lock or transaction that a caller holds, one that reclaim takes if there is any.</param>
/// <param name="Arguments">What it is passed.</param>
/// <param name="MayBeSafe">Whether it may run where no allocation can recurse: in a shrinker, or in another method's scope.</param>
internal sealed record Entrance(Cover Cover, Held? Held, KnownArguments Arguments, bool MayBeSafe = false)
{
    public static Entrance Bare { get; } = new(default, null, KnownArguments.None);

    public static Entrance Unknown { get; } = Bare with { Cover = new(Restriction.None, Restriction.NoIo, Restriction.None) };
}

/// <summary>Tells what the callers of a private member or a local function hold, and what theirs hold.</summary>
internal sealed class Callers(ScopeAnalysis analysis, CancellationToken cancel)
{
    private const int MaxDepth = 64;

    private readonly Dictionary<SyntaxNode, Entrance[]> _known = [];

    public Entrance[] Of(Body body) => Of(body, 0) is { Length: > 0 } entrances ? entrances : [Entrance.Bare];

    private static bool HasKnownCallers(IMethodSymbol method) => method.MethodKind == MethodKind.LocalFunction
        || (method.DeclaredAccessibility == Accessibility.Private && method.ExplicitInterfaceImplementations.IsEmpty
            && (method.MethodKind == MethodKind.Ordinary || method.AssociatedSymbol is IPropertySymbol { IsIndexer: false }));

    private static Entrance Enter(Entrance outer, Body caller, CallFacts call, CallPath path, Body callee)
    {
        Held? held = CriticalSections.At(caller, call, path).Concat(CriticalSections.Given(caller)).Append(outer.Held).OfType<Held>()
            .OrderBy(each => each.Needs == Restriction.None).FirstOrDefault();
        Cover cover = outer.Cover.And(path.Cover);

        // The rest of an async method runs in no thread scope, and in a flow scope only if the caller waits for it.
        if (callee.IsAsync)
            cover = call.Operation.IsAwaited() ? new(cover.Flow, cover.Flow, cover.Flow) : new(Restriction.None, cover.Flow, Restriction.None);
        return new(cover, held, callee.MaskParameters.Any() ? KnownArguments.Of(call, path) : KnownArguments.None, outer.MayBeSafe || Allocations.IsShrink(caller.Owner));
    }

    private Entrance[] Of(Body body, int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (depth < MaxDepth && body.Operation is IAnonymousFunctionOperation { Parent: { } creation } && creation.Consumer() is IArgumentOperation { Parent: IInvocationOperation } argument
            && ThroughRunner(argument, body, depth) is { Length: > 0 } run)
        {
            return run;
        }

        // An iterator runs when it is enumerated, and any other lambda when it is invoked.
        if (body.Owner is not IMethodSymbol method || !HasKnownCallers(method) || body.IsIterator)
            return [Entrance.Bare with { Arguments = KnownArguments.DefaultsOf(body), MayBeSafe = IsGivenToScopedMethod(body) }];
        if (depth == MaxDepth)
            return [Entrance.Unknown];
        if (_known.TryGetValue(body.Operation.Syntax, out Entrance[]? entrances))
            return entrances;

        // A recursive call adds no way in.
        _known[body.Operation.Syntax] = [];
        IOperation[] uses = (method.MethodKind == MethodKind.LocalFunction
            ? body.Member.UsesOf(method)
            : analysis.Sources.ReferencesTo(method.AssociatedSymbol ?? method.PartialDefinitionPart ?? method, cancel)).ToArray();
        IEnumerable<Entrance> found = uses.Length == 0 ? [Entrance.Bare] : uses.SelectMany(use => Through(use, body, body.Operation is ILocalFunctionOperation ? body.Member : analysis.MemberAround(use, cancel), depth));
        return _known[body.Operation.Syntax] = found.GroupBy(each => (each.Cover, each.Held?.Needs, each.Arguments, each.MayBeSafe)).Select(alike => alike.First()).ToArray();
    }

    /// <summary>The ways into a lambda that the method it is given to runs there and then. None if that method may keep it.</summary>
    private Entrance[] ThroughRunner(IArgumentOperation argument, Body lambda, int depth)
    {
        // To a List<Action>, a lambda is only an item.
        if (argument.Parameter?.OriginalDefinition.Type.TypeKind != TypeKind.Delegate)
            return [];
        var call = (IInvocationOperation)argument.Parent!;
        Body? runner = call.TargetMethod.IsOverridable() ? null : analysis.BodyOf(call.TargetMethod, cancel);
        IOperation[] runs = runner is null ? [] : LambdaRunners.CallsOf(argument.Parameter!, runner);
        bool isStarted = LambdaRunners.StartsWork(call);
        if (runs.Length == 0 && !isStarted && !LambdaRunners.RunsAtOnce(call))
            return [];
        IEnumerable<Entrance> entrances = Through(call, runner ?? lambda, lambda.Member, depth);
        if (runner is not null)
        {
            CallFacts[] invocations = analysis.CallsOf(runner, cancel).Where(inner => runs.Any(run => run.Syntax == inner.Operation.Syntax)).ToArray();
            entrances = entrances.SelectMany(outer => invocations.SelectMany(inner => inner.Paths, (inner, path) => Enter(outer, runner, inner, path, lambda)));
        }

        // Only a flow scope reaches another thread, and it is sure to last only if the work is awaited.
        if (isStarted)
            entrances = entrances.Select(each => each with { Held = null, Cover = call.IsAwaited() ? new(each.Cover.Flow, each.Cover.Flow, each.Cover.Flow) : new(Restriction.None, each.Cover.Flow, Restriction.None) });
        return entrances.Select(each => each with { Arguments = KnownArguments.None }).Distinct().ToArray();
    }

    private bool IsGivenToScopedMethod(Body body) =>
        body.Operation.Parent?.Consumer() is IArgumentOperation { Parent: IInvocationOperation call }
        && analysis.BodyOf(call.TargetMethod, cancel)?.Halves.Exists(use => use.Half.Pair.IsReclaimScope) == true;

    private IEnumerable<Entrance> Through(IOperation use, Body callee, Member? member, int depth)
    {
        if (use.Callee() is null || member?.Bodies.FindLast(body => body.Operation.Syntax != use.Syntax && body.Operation.Syntax.Span.Contains(use.Syntax.Span)) is not { } caller)
            return [Entrance.Bare];
        return Of(caller, depth + 1).SelectMany(outer =>
        {
            CallFacts[] calls = analysis.CallsOf(caller, cancel, outer.Arguments.For(caller)).Where(call => call.Operation.Syntax == use.Syntax && call.Operation.Kind == use.Kind).ToArray();
            return calls.Length == 0 && outer.Arguments == KnownArguments.None ? [Entrance.Unknown] : calls.SelectMany(call => call.Paths, (call, path) => Enter(outer, caller, call, path, callee));
        });
    }
}
