using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Applies a summary at a call: each change that the callee makes becomes a half of the caller's.</summary>
internal sealed class HelperSites
{
    private readonly BodySites _sites;
    private readonly SummarisedCall _call;
    private readonly IOperation _completion;
    private readonly Dictionary<(Change, int), Site> _made = [];

    private HelperSites(BodySites sites, SummarisedCall call, IOperation completion) =>
        (_sites, _call, _completion) = (sites, call, completion);

    /// <returns>The call as far as it could not be applied exactly.</returns>
    public static SummarisedCall Add(BodySites sites, SummarisedCall call)
    {
        if (call.Summary.Outcomes.IsEmpty && call.Summary != Summary.NeverReturns)
            return call;
        bool onlyOpens = call.Summary.Exact.All(change => change.Kind != ChangeKind.Closes);
        bool goesOn = call.Function is { IsAsync: true, ReturnsVoid: true };
        if (goesOn || Completions.Of(call.Operation, mayBeReturned: onlyOpens) is not { CanGiveUp: false, At: { } completion })
            return call.Blurred("nothing waits for it here");

        HelperSites maker = new(sites, call, completion);
        Outcome[] possible = [.. call.Summary.Outcomes.Where(maker.IsPossible)];
        if (!maker.CanTellApart(possible))
            return call.Blurred("it depends on what the caller cannot see");

        List<AppliedOutcome> cases = [.. possible.Select(maker.Apply)];
        sites.Calls[completion.Syntax] = new(call, completion, cases);
        foreach (Site site in maker._made.Values)
            maker.Describe(site, cases);
        return call with { Summary = Summary.Neutral with { Maybe = call.Summary.Maybe } };
    }

    private bool IsPossible(Outcome outcome)
    {
        if (outcome.GivesUpBy is { } ordinal && _call.Arguments.FirstOrDefault(each => each.Parameter?.Ordinal == ordinal) is { } limit)
        {
            bool canGiveUp = Timeouts.IsToken(limit.Parameter)
                ? limit.CanCancel()
                : !Timeouts.IsInfinite(Timeouts.Resolve(limit.Value, _sites.Member, _sites.Cancel));
            if (!canGiveUp)
                return false;
        }

        return outcome.Given.All(given => ValuesOf(given.Ordinal) is not { } values || !values.Intersect(given.Set).IsEmpty);
    }

    /// <summary>What an argument can be. A lock that is passed is taken not to be null.</summary>
    private IntSet? ValuesOf(int ordinal) => _call.ArgumentAt(ordinal) switch
    {
        null => null,
        { ConstantValue: { HasValue: true, Value: null } } => IntSet.Null,
        { Type.IsReferenceType: true } => IntSet.NotNull,
        var argument => argument.Number() is { } number ? IntSet.Of(number) : null,
    };

    /// <summary>Whether the caller can name each object, and each argument that decides is a constant or a variable.</summary>
    private bool CanTellApart(Outcome[] possible)
    {
        bool IsNamed(Change change) => change.Carrier == Carrier.Guard || PathOf(change).Root != PathRoot.Unknown;
        bool HasItsToken(Change change) => change.Token is not { } token || _sites.Paths.AtCall(token, _call).Root != PathRoot.Unknown
            || _call.RootOf(token) is not null;
        bool IsFollowed(ParameterValue given) =>
            ValuesOf(given.Ordinal) is not null || _call.ArgumentAt(given.Ordinal).Variable() is not null;

        return possible.All(outcome => outcome.Changes.All(IsNamed) && outcome.Changes.All(HasItsToken))
            && possible.Where(outcome => !outcome.Throws).All(outcome => outcome.Given.All(IsFollowed));
    }

    private AccessPath PathOf(Change change) => _sites.Paths.AtCall(change.Path, _call);

    private AppliedOutcome Apply(Outcome outcome)
    {
        List<PairEvent> events = [];
        for (int index = 0; index < outcome.Changes.Length; index++)
        {
            Change change = outcome.Changes[index];
            Resource resource = _sites.ResourceAt(change.Pair, PathOf(change));
            int repeats = outcome.Changes.Take(index).Count(change.Equals);
            events.Add(change.Kind is ChangeKind.Opens or ChangeKind.Closes
                ? SiteFor(change, repeats, resource)
                : new Answered(resource, change.Kind == ChangeKind.FindsOpen));
        }

        return new(outcome, events);
    }

    private Site SiteFor(Change change, int repeats, Resource resource)
    {
        if (_made.TryGetValue((change, repeats), out Site? site))
            return site;
        _made[(change, repeats)] = site = _sites.Add(change.Kind == ChangeKind.Opens, resource, _call.Operation);
        site.Completion = _completion;
        site.Traits |= _call.Summary.DoesNothingElse ? SiteTraits.Helper : SiteTraits.Helper | SiteTraits.DoesMore;
        site.Traits |= change.KeepsToken ? SiteTraits.KeepsToken : SiteTraits.None;
        site.Through = _call.RootOf(change.Path);
        site.Named = site.Through is null ? [] : [site.Through];
        if (change.Carrier == Carrier.Path)
            DescribeCarriedToken(site, change.Token!);
        else if (change.Carrier != Carrier.None)
            Tokens.Describe(site, isScope: change.Carrier == Carrier.Guard, _sites);
        return site;
    }

    private void DescribeCarriedToken(Site site, AccessPath token)
    {
        site.Traits |= SiteTraits.HasToken;
        if (token.Members.IsEmpty && _call.RootOf(token) is { Parent: IArgumentOperation argument })
        {
            site.Argument = argument;
            site.Variable = argument.Value.Variable();
            if (site.IsOpen)
                Tokens.DescribeVariable(site);
            return;
        }

        site.TokenPath = _sites.Paths.AtCall(token, _call);
        site.Variable = site.TokenPath.Holder;
        site.Slot = site.TokenPath;
    }

    private void Describe(Site site, List<AppliedOutcome> cases)
    {
        Outcome[] without = [.. cases.Where(each => !each.Events.Contains(site)).Select(each => each.Outcome)];
        Outcome[] with = [.. cases.Where(each => each.Events.Contains(site)).Select(each => each.Outcome)];
        if (!site.IsOpen)
        {
            site.Traits |= with.All(outcome => outcome.Throws) ? SiteTraits.OnlyOnFailure : SiteTraits.None;
            return;
        }

        if (without.Any(outcome => outcome.Throws && outcome.Risk >= Throws.Risk.Likely))
            site.Traits |= SiteTraits.CanThrow;

        Outcome[] failures = [.. without.Where(outcome => !outcome.Throws && outcome.Given.SequenceEqual(with[0].Given))];
        if (site.Is(SiteTraits.ScopeObject))
        {
            // Only the guard knows whether it holds anything, and another of its methods may let go.
            bool isUsedFurther = site.Variable is { } guard && _sites.Member.UsesOf(guard).Any(IsCalledOn);
            if (isUsedFurther || failures.Any(outcome => !outcome.Result.Equals(IntSet.Null)))
                site.Traits |= SiteTraits.Captured;
        }
        else if (failures.Any(outcome => outcome.Changes.All(change => change.Kind != ChangeKind.FindsOpen)))
        {
            site.Traits |= SiteTraits.CanFail;
            site.Argument ??= _call.Arguments.FirstOrDefault(argument =>
                with[0].Flags.Any(flag => flag.Ordinal == argument.Parameter?.Ordinal));
            Failures.GiveUpIfJudgedElsewhere(site, _sites.Member);
        }

        static bool IsCalledOn(IOperation use) =>
            use.Consumer() is IInvocationOperation { TargetMethod.Name: not ("Dispose" or "DisposeAsync") } or IConditionalAccessOperation;
    }
}
