using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Puts the paths that leave a body in its caller's terms: one outcome for each.</summary>
internal sealed class OutcomeReader(BodySites sites, IParameterSymbol[] watched, TraceObserver observer)
{
    private readonly HashSet<Change> _maybe = [];

    private IMethodSymbol Method => sites.Body.Method!;

    private ITypeSymbol? ResultType => Method.MethodKind == MethodKind.Constructor ? Method.ContainingType : Method.ReturnType.Awaited();

    public Summary Read()
    {
        foreach ((ChangeKind kind, Resource resource) in observer.Doubts.Where(doubt => IsShared(doubt.Resource)))
            _maybe.Add(ChangeOf(kind, resource));
        Outcome[] outcomes = [.. observer.Ends.Where(IsPlausible).Select(OutcomeOf)];
        return new(outcomes.ToImmutableArray(), _maybe.OrderBy(change => change.ToString(), StringComparer.Ordinal).ToImmutableArray());
    }

    /// <summary>A path that returns after catching an unlikely exception says nothing of what the method is for.</summary>
    private static bool IsPlausible(TraceEnd end) => end.Throws || end.Trace.Risk != Risk.Unlikely;

    private Outcome OutcomeOf(TraceEnd end)
    {
        Outcome outcome = new(end.Trace.Steps.Select(step => Export(step, end)).OfType<Change>().ToImmutableArray())
        {
            Given = ValuesOf(end, parameter => parameter.RefKind is RefKind.None or RefKind.In),
            GivesUpBy = end.Trace.GivesUpBy,
        };
        if (end.Throws)
        {
            Risk risk = end.Trace.Risk == Risk.None ? Risk.Likelier : end.Trace.Risk;
            return outcome with { Risk = risk, ThrownAt = end.ThrownAt?.GetLocation() };
        }

        ImmutableArray<ParameterValue> flags =
            ValuesOf(end, parameter => parameter.RefKind is RefKind.Ref or RefKind.Out && parameter.Type.IsBoolean());
        return outcome with { Result = ResultOf(end.Values[0].Set), Flags = flags };
    }

    private ImmutableArray<ParameterValue> ValuesOf(TraceEnd end, Func<IParameterSymbol, bool> isWanted) => watched
        .Select((parameter, index) => (Parameter: parameter, end.Values[index + 1].Set))
        .Where(each => isWanted(each.Parameter))
        .Select(each => new ParameterValue(each.Parameter.Ordinal, each.Parameter.Type.IsReferenceType ? NullOrNot(each.Set) : each.Set))
        .ToImmutableArray();

    private IntSet ResultOf(IntSet set) => ResultType is null ? IntSet.All : ResultType.IsReferenceType ? NullOrNot(set) : set;

    /// <summary>The number that stands for a string means something only in one body.</summary>
    private static IntSet NullOrNot(IntSet set) =>
        set.Equals(IntSet.Null) ? set : set.IsSubsetOf(IntSet.NotNull) ? IntSet.NotNull : IntSet.All;

    private Change ChangeOf(ChangeKind kind, Resource resource) => new(kind, resource.Pair, sites.Paths.ForCallers(resource.Path));

    /// <summary>Whether a caller could have the same object, and would treat it as a pair.</summary>
    private bool IsShared(Resource resource) =>
        !resource.Pair.IsSilent && !resource.Pair.Has(PairOptions.Value) && !LockObjects.IsSignal(resource, sites)
        && !(resource.Path is { Members.IsEmpty: true, Variable: ILocalSymbol local }
            && sites.Body.Declares(local)
            && LockObjects.IsMadeHere(local, sites));

    private Change? Export(TraceStep step, TraceEnd end)
    {
        if (!IsShared(step.Resource))
            return null;
        Change change = ChangeOf(step.Kind, step.Resource);
        Change? exact = step.Kind switch
        {
            // What an exception leaves open is this method's own fault.
            ChangeKind.Opens => end.Throws ? null : ExportOpen(change, step, end),
            ChangeKind.Closes => end.Throws && !ClosesFirst(step.Resource) ? null : ExportClose(change, step.Site!),
            _ => change.Path.Root == PathRoot.Unknown ? null : change,
        };
        bool isFollowable = exact is null
            || (!step.Resource.IsUnknowable && (exact.Carrier == Carrier.Guard || change.Path.Root != PathRoot.Unknown));
        return isFollowable ? exact : step.Kind is ChangeKind.Opens or ChangeKind.Closes ? Doubt(change) : null;
    }

    private static bool ClosesFirst(Resource resource) =>
        resource.Opens.TrueForAll(open => resource.Closes.Exists(close => close.Syntax.SpanStart <= open.Syntax.SpanStart))
        || resource.Opens.TrueForAll(open => open.Operation.AncestorsInFunction().Any(outer => outer is IConditionalOperation));

    private Change? Doubt(Change change)
    {
        _maybe.Add(change);
        return null;
    }

    private Change? ExportOpen(Change change, TraceStep step, TraceEnd end)
    {
        if (step.Site is not { } open || step.Fate == Fate.Doubtful)
            return Doubt(change);
        Value result = end.Values[0];
        bool isReturned = result.Token is Site giver && giver.SharesTokenWith(open) && result.Origin == Origin.Token;
        if (isReturned)
            return change with { Carrier = open.Is(SiteTraits.ScopeObject) ? Carrier.Guard : Carrier.Result };
        if (!result.Set.Equals(IntSet.Null) && IsGuard(step, open))
            return change with { Carrier = Carrier.Guard };
        if (!open.Is(SiteTraits.HasToken))
            return step.Fate == Fate.Open ? change : Doubt(change);
        if (!open.Is(SiteTraits.ScopeObject) && TokenPathOf(open, end) is { } token)
            return change with { Carrier = Carrier.Path, Token = token };

        // A token that goes nowhere is this method's own fault.
        return step.Fate == Fate.Open && !open.Is(SiteTraits.Captured) ? null : Doubt(change);
    }

    /// <summary>Whether the result is an object that closes the pair when it is disposed.</summary>
    private bool IsGuard(TraceStep step, Site open)
    {
        if (!ResultType.WithoutNullable().IsDisposable())
            return false;
        return step.Fate == Fate.Entrusted
            || (step.Fate == Fate.Escaped && open.Is(SiteTraits.ScopeObject))
            || ResultTypes().Any(type => GuardTypes.OnDispose(type, open.Pair, sites.Around).Any());
    }

    private IEnumerable<ITypeSymbol?> ResultTypes() => sites.Body.Operations.OfType<IReturnOperation>()
        .Select(exit => exit.ReturnedValue?.Unwrap())
        .SelectMany(value => value is IMemberReferenceOperation field ? sites.Member.Sources.ValuesOf(field.Member, sites.Cancel) : [value])
        .Select(value => value?.Unwrap().Type)
        .Append(ResultType);

    private AccessPath? TokenPathOf(Site open, TraceEnd end)
    {
        int held = Array.FindIndex(end.Values, 1, value => value.Token == open && value.Origin == Origin.Token);
        if (held > 0)
            return new(PathRoot.Variable, ImmutableArray<ISymbol>.Empty) { Variable = watched[held - 1] };

        // A local that can be named is one that a lambda shares with the body around it.
        return open.Slot is ({ Members.IsEmpty: false } or { Variable: ILocalSymbol }) and { } slot ? Nameable(slot) : null;
    }

    private Change? ExportClose(Change change, Site close)
    {
        // An inverse guard takes the lock back when it is disposed.
        if (ResultType.IsDisposable() && ResultTypes().Any(type => GuardTypes.OnDispose(type, close.Pair, sites.Around).Any(IsOpen)))
        {
            Doubt(change with { Kind = ChangeKind.Opens });
            return Doubt(change);
        }

        // A constant has its warning here, and the caller's scope needs no second one.
        if ((!close.AlsoCloses.Any() && !close.Is(SiteTraits.HasToken)) || close.RestoresConstant)
            return change;
        AccessPath? token = close.TokenPath ?? (close.Argument is null ? null : sites.Paths.Of(close.Argument.Value));
        if (token is null)
            return Doubt(change);

        IOperation[] writes = token is { Members.IsEmpty: true, Variable: { } variable }
            ? [.. sites.Member.WritesTo(variable).Where(IsInBody)]
            : [];
        bool isOnlyLent = token.Variable is IParameterSymbol && writes.Length > 0 && writes.All(IsKept);
        bool keepsToken = writes.All(write => IsKept(write) || IsWrittenByOpen(write));
        return (isOnlyLent ? token : Nameable(token)) is { } path
            ? change with { Carrier = Carrier.Path, Token = path, KeepsToken = keepsToken }
            : Doubt(change);

        static bool IsOpen(Change each) => each.Kind == ChangeKind.Opens;
    }

    private bool IsInBody(IOperation operation) => sites.Body.Operation.Syntax.Contains(operation.Syntax);

    /// <summary>Whether a variable is passed by reference, or to a lambda, only to be read by a close.</summary>
    private bool IsKept(IOperation write) =>
        sites.Sites.Exists(close => close.Is(SiteTraits.KeepsToken) && close.Syntax.Contains(write.Syntax));

    private bool IsWrittenByOpen(IOperation write) =>
        sites.Sites.Exists(open => open.IsOpen && (open.Completion.Consumer() == write.Parent || open.Argument == write.Parent));

    private AccessPath? Nameable(AccessPath path) =>
        sites.Paths.ForCallers(path) is { Root: not PathRoot.Unknown, Holder: not null } named ? named : null;
}
