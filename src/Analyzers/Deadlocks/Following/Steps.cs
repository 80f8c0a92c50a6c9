using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Reads from the walk of one body which locks it holds at each step. It serves one thread.</summary>
internal sealed class Steps
{
    private static readonly CallPath[] OnlyBare = [CallPath.Bare];

    private readonly Acquisitions _acquisitions;
    private readonly (Acquisition Guard, TextSpan Region)[] _guards;
    private readonly ILookup<SyntaxNode, CallPath>? _paths;

    /// <param name="sites">The body.</param>
    /// <param name="known">The constants that its caller passes.</param>
    public Steps(BodySites sites, ImmutableArray<ParameterValue> known)
    {
        (Sites, Known) = (sites, known);
        _acquisitions = new(sites);
        _guards = [.. LooseGuards.In(sites)];
        (ISymbol, Value)[] tested =
        [
            .. from each in known
               let parameter = Body.Method!.Parameters[each.Ordinal]
               where Body.Member.UsesOf(parameter).Any(use => use.Consumer() is not IArgumentOperation)
               select ((ISymbol)parameter, new Value(each.Set)),
        ];
        if (tested.Length > 0 || sites.Resources.Any(resource => resource.Pair.Has(PairOptions.Lock)))
        {
            _paths = BodyWalk.RoughCallsOf(sites, tested)
                .Where(call => !IsImplicitEnd(call.Operation))
                .SelectMany(call => call.Paths, (call, path) => (call.Operation.Syntax, Path: path))
                .ToLookup(each => each.Syntax, each => each.Path);
        }

        All = [.. Body.Operations.Where(IsStep).Select(At).OfType<Step>()];
        FirstAwait = Body.Operations.Where(Suspends).Select(EndOfSuspension).DefaultIfEmpty(int.MaxValue).Min();
    }

    public BodySites Sites { get; }

    public Body Body => Sites.Body;

    public ImmutableArray<ParameterValue> Known { get; }

    public Step[] All { get; }

    /// <summary>Where the part ends that an async body runs before it returns to its caller.</summary>
    public int FirstAwait { get; }

    /// <summary>Null if the operation cannot run.</summary>
    public Step? At(IOperation operation)
    {
        SyntaxNode syntax = Step.SyntaxOf(operation);
        CallPath[] paths = _paths is null ? OnlyBare : [.. _paths[syntax]];
        if (paths.Length == 0)
            return null;
        AccessPath[] dropped =
            [.. paths.SelectMany(path => path.Dropped).Select(close => close.Resource.Path), .. MaybeDroppedBefore(syntax)];
        IEnumerable<Acquisition> held = CriticalSections.StatementsAround(Body, syntax).Select(_acquisitions.Of)
            .Where(statement => !dropped.Contains(statement.Path))
            .Concat(OpensOn(paths).Select(_acquisitions.Of))
            .Concat(_guards.Where(each => each.Region.Contains(syntax.Span)).Select(each => each.Guard));
        return new(operation, [.. held.OrderBy(each => each.At.Syntax.SpanStart)], dropped) { BlocksOn = BlocksOn(operation) };
    }

    /// <summary>The constant that an expression is, also by way of a parameter that the caller gives one.</summary>
    public IntSet? ValueOf(IOperation value)
    {
        value = (value.Variable() is ILocalSymbol local ? Body.Member.SoleValueOf(local) ?? value : value).Unwrap();
        if (value is IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, Operand: IParameterReferenceOperation negated })
            return PassedFor(negated)?.Complement().Intersect(IntSet.Boolean);
        return value switch
        {
            _ when value.Number() is { } number => IntSet.Of(number),
            { ConstantValue: { HasValue: true, Value: null } } => IntSet.Null,
            IObjectCreationOperation or IInstanceReferenceOperation when value.Type is { IsReferenceType: true } => IntSet.NotNull,
            _ when Sites.Sites.Exists(open => open.Completion == value && open.Is(SiteTraits.ScopeObject)) => IntSet.NotNull,
            _ => PassedFor(value),
        };
    }

    private static bool IsStep(IOperation operation) => operation is ILockOperation or IForEachLoopOperation
        || ((operation.Callee() ?? operation.HiddenCallee())?.IsDroppedFromRelease() == false && operation.Parent is not INameOfOperation);

    /// <summary>The compiler gives the end of a <c>lock</c>, a <c>using</c> or a loop the syntax of its start.</summary>
    private static bool IsImplicitEnd(IOperation call) =>
        call.IsImplicit && call.Callee()?.Name is "Exit" or "Dispose" or "DisposeAsync" or "MoveNext" or "get_Current";

    private static bool Suspends(IOperation operation) => operation is IAwaitOperation or IForEachLoopOperation { IsAsynchronous: true };

    private static int EndOfSuspension(IOperation operation) => Step.SyntaxOf(operation).Span.End;

    /// <summary>What only an exception leaves open is another rule's finding.</summary>
    private IEnumerable<Site> OpensOn(CallPath[] paths) => paths
        .SelectMany(path => path.Locks.Where(open =>
            !path.FollowsException || Array.TrueForAll(paths, other => other.Locks.Contains(open))))
        .Distinct()
        .Where(open => IsCriticalSection(open) && !IsHandedToLambda(open));

    /// <summary>A semaphore that the body does not release itself may be waited for again to learn that other code has.</summary>
    private static bool IsCriticalSection(Site open) => !open.Pair.IsSilent
        && (!open.Pair.Has(PairOptions.Signal) || open.Is(SiteTraits.ScopeObject) || open.Resource.Closes.Count > 0);

    /// <summary>A guard that a lambda disposes is held by whoever runs that.</summary>
    private bool IsHandedToLambda(Site open) =>
        open is { Variable: ILocalSymbol guard }
        && open.Is(SiteTraits.ScopeObject)
        && !Neatness.IsUsed(open.Completion)
        && !Body.Member.UsesOf(guard).All(Sites.IsFollowed);

    private IntSet? PassedFor(IOperation parameter) =>
        Body.OrdinalOf(parameter) is { } ordinal ? Known.FirstOrDefault(each => each.Ordinal == ordinal).Set : null;

    private IEnumerable<AccessPath> MaybeDroppedBefore(SyntaxNode syntax) =>
        from call in Sites.PossibleChanges
        where call.Key.Span.End <= syntax.SpanStart
        from change in call.Value
        where change.Effect == Effect.Closes && change.Resource.Pair.Has(PairOptions.Lock) && change.Resource.Opens.Count == 0
        select change.Resource.Path;

    private Acquisition? BlocksOn(IOperation operation)
    {
        if (operation is ILockOperation statement)
            return _acquisitions.Of(statement);
        Site? open = Sites.Sites.Find(site => site.Operation == operation && site.IsOpen && site.Pair.Has(PairOptions.Lock));

        // A helper is followed to the wait inside it.
        bool mayBlock = open is { Pair.IsSilent: false } && !open.Is(SiteTraits.Helper | SiteTraits.NeverBlocks);
        return mayBlock && NeverExpires(open!.Limits.Timeout) ? _acquisitions.Of(open) : null;
    }

    private bool NeverExpires(IOperation? timeout) => timeout is null
        || Timeouts.IsInfinite(Timeouts.Resolve(timeout, Body.Member, Sites.Cancel))
        || IntSet.Of(Timeout.Infinite).Equals(ValueOf(timeout));
}
