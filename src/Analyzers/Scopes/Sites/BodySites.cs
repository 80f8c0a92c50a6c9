using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A use of a member that tells whether a resource is open.</summary>
/// <param name="Resource">What it tells of.</param>
/// <param name="IsTrueWhenOpen">Its sense.</param>
internal sealed record Query(Resource Resource, bool IsTrueWhenOpen);

/// <summary>The halves that one walk follows, whether written in the body or made by its callees, sorted into resources.</summary>
internal sealed class BodySites
{
    private readonly Dictionary<(Pair, AccessPath), Resource> _resources = [];
    private readonly Dictionary<(string, AccessPath), int> _groups = [];
    private readonly HashSet<Pair> _unnamed = [];
    private HashSet<SyntaxNode>? _askedAgain;

    public BodySites(Body body, Surroundings around)
    {
        (Body, Around) = (body, around);
        Bodies = body.Member.Bodies.FindAll(each => each == body || (body.InlinedInto is null && each.Reporter == body));
        Paths = new(body, Bodies, around.Cancel);
        foreach (IGrouping<Pair, HalfUse> uses in Bodies.SelectMany(each => each.Halves).GroupBy(use => use.Half.Pair))
        {
            if (uses.Key.Has(PairOptions.Value))
                SettingSites.Add(this, [.. uses]);
            else
                PairSites.Add(this, [.. uses]);
        }

        AddCalls();
        Tokens.NoteCaptures(this);
        AddScopesOfTransactions();
        Sites = [.. Sites.OrderBy(site => site.Syntax.SpanStart)];
        foreach (IGrouping<Pair, Resource> kind in Resources.GroupBy(resource => resource.Pair))
            NoteDoubts([.. kind]);
    }

    /// <summary>The sites of a body's undeclared pairs, and no others. No callee and no other function has a part in them.</summary>
    public BodySites(Body body, Surroundings around, IReadOnlyList<UndeclaredPair> pairs)
    {
        (Body, Around, Bodies, AreUndeclared) = (body, around, [body], true);
        Paths = new(body, Bodies, around.Cancel);
        foreach (UndeclaredPair pair in pairs)
        {
            pair.AddTo(this);
            foreach (Resource resource in Resources)
                resource.Evidence ??= pair;
        }

        Sites = [.. Sites.OrderBy(site => site.Syntax.SpanStart)];
        IEnumerable<IGrouping<Pair, Resource>> kinds = Resources.GroupBy(resource => resource.Pair);
        foreach (IGrouping<Pair, Resource> kind in kinds.Where(kind => !kind.Key.Has(PairOptions.Owned)))
            NoteDoubts([.. kind]);
    }

    public Body Body { get; }

    public Surroundings Around { get; }

    public bool AreUndeclared { get; }

    public CancellationToken Cancel => Around.Cancel;

    /// <summary>The body and the local functions that are followed in place.</summary>
    public List<Body> Bodies { get; }

    public Member Member => Body.Member;

    public AccessPaths Paths { get; }

    public List<Site> Sites { get; } = [];

    public Dictionary<SyntaxNode, Query> Queries { get; } = [];

    /// <summary>The calls to helpers, by where they complete.</summary>
    public Dictionary<SyntaxNode, AppliedCall> Calls { get; } = [];

    public Dictionary<SyntaxNode, List<MayChange>> PossibleChanges { get; } = [];

    /// <summary>The reads that save a setting.</summary>
    public HashSet<SyntaxNode> SavedReads { get; } = [];

    public IEnumerable<Resource> Resources => _resources.Values;

    public IEnumerable<IOperation> Operations => Bodies.SelectMany(body => body.Operations);

    /// <summary>The resource that a receiver and a key argument name, or null if they cannot be compared with others.</summary>
    public Resource? ResourceFor(Pair pair, IOperation? receiver, IOperation? argument = null)
    {
        // Thread.CurrentThread is no particular thread.
        if (receiver is not null && pair.Has(PairOptions.Value) && IsCurrentThread(Paths.Meant(receiver)))
            receiver = null;
        IOperation? named = receiver ?? argument;
        if ((receiver is null || argument is null ? Paths.Of(named) : Paths.OfExpression(receiver, argument)) is not { } path)
        {
            _unnamed.Add(pair);
            return null;
        }

        Resource resource = ResourceAt(pair, path);
        resource.Receiver ??= named is null ? null : Paths.Meant(named);
        return resource;
    }

    public Resource ResourceAt(Pair pair, AccessPath path)
    {
        if (_resources.TryGetValue((pair, path), out Resource? resource))
            return resource;
        if (!_groups.TryGetValue((pair.Family, path), out int group))
            _groups[(pair.Family, path)] = group = _groups.Count;
        return _resources[(pair, path)] = new(pair, path, group) { Dependencies = Paths.DependenciesOf(path) };
    }

    public Site Add(bool isOpen, Resource resource, IOperation operation)
    {
        Site site = new(isOpen, resource, operation);
        if (Member.BodyOf(operation) != Body)
            site.Traits |= SiteTraits.Inlined;
        (isOpen ? resource.Opens : resource.Closes).Add(site);
        Sites.Add(site);
        return site;
    }

    public IEnumerable<MayChange> PossibleChangesAt(SyntaxNode syntax) =>
        PossibleChanges.TryGetValue(syntax, out List<MayChange>? changes) ? changes : [];

    /// <summary>Whether an expression names the object of a resource.</summary>
    public bool Names(IOperation? operation, Resource resource) =>
        operation is { Type.IsValueType: false } && resource.Path != AccessPath.None && Paths.Of(operation) == resource.Path;

    /// <summary>
    /// Whether a call in a condition around a close only asks again what was asked around its open,
    /// where it did not throw.
    /// </summary>
    public bool IsAskedAgain(IOperation call) => (_askedAgain ??= Conditions.AskedAgain(Resources)).Contains(call.Syntax);

    public bool IsFollowed(IOperation operation) => Member.Bodies.Count == 1 || Bodies.Contains(Member.BodyOf(operation));

    private static bool IsCurrentThread(IOperation receiver) =>
        receiver is IPropertyReferenceOperation { Instance: null, Property: var property } && property.Type.Is(property.ContainingType);

    /// <summary>Whether it starts a worker that only closes, and goes on without waiting for that.</summary>
    private static bool IsLeftToClose(SummarisedCall call) =>
        call.Function.IsAsync
        && !call.Summary.Outcomes.IsEmpty
        && call.Summary.AllChanges.All(change => change.Kind == ChangeKind.Closes && change.Pair.Has(PairOptions.Lock))
        && (call.Function.ReturnsVoid || Completions.Of(call.Operation, mayBeReturned: true).At is null);

    private void AddCalls()
    {
        Callees callees = new(this, Around);
        List<(SummarisedCall Call, bool RunsLater)> inexact = [];
        foreach (IOperation operation in Operations)
        {
            if (callees.RunBy(operation) is { } call && !IsStartOfSilentPair(operation))
                inexact.Add(IsLeftToClose(call) ? (call, true) : (HelperSites.Add(this, call), false));
            else if (callees.HandedOnAt(operation) is { } function)
                inexact.Add((function, true));
        }

        PossibleChanges possible = new(this, Around);
        Resource[] opened = [.. Resources.Where(resource => !resource.Pair.IsSilent && resource.Opens.Count > 0)];
        foreach ((SummarisedCall call, bool runsLater) in inexact)
            possible.AddSummary(call, runsLater);
        if (opened.Length == 0)
            return;
        Resource[] related = [.. Resources.Where(resource => Array.Exists(opened, other => other.Group == resource.Group))];
        foreach (IOperation operation in Operations)
            possible.AddOthers(operation, related);
    }

    /// <summary>A transaction whose type opens a scope for its lifetime covers what is allocated in it.</summary>
    private void AddScopesOfTransactions()
    {
        foreach (Site start in Sites.Where(site => site.Pair.IsTransaction))
        {
            start.Covers = GuardTypes.ChangesOf(start.Operation.Type, _ => true, Around)
                .Where(change => change.Kind == ChangeKind.Opens)
                .Aggregate(PairOptions.None, (all, change) => all | (change.Pair.Options & (PairOptions.NoFs | PairOptions.NoIo)));
            start.Covers |= Member.Facts.Transactions.ScopeOf(start.Operation.Type);
        }
    }

    private bool IsStartOfSilentPair(IOperation call) =>
        Around.Analysis.Table.Uses(LibraryUse.ReclaimLocks)
        && Sites.Exists(site => site.Pair.IsTransaction && (site.Operation == call || site.Operation == call.Awaiting()));

    /// <summary>Notes what keeps the resources of one pair from being judged.</summary>
    private void NoteDoubts(Resource[] kind)
    {
        Resource[] onlyClosed = Array.FindAll(kind, resource => resource.Opens.Count == 0 && resource.Closes.Count > 0);
        foreach (Resource resource in kind)
        {
            resource.IsClosedElsewhere |= Array.Exists(onlyClosed, other => MayBeCloseOf(other, resource));
            if (_unnamed.Contains(resource.Pair))
                resource.GiveUp("another open or close is on an object that cannot be compared with this one");
            if (IsRebound(resource))
                resource.GiveUp("its receiver changes between the open and the close");
            foreach (Site open in resource.Opens.Where(open => open.Pair.Has(PairOptions.Unwinds) && IsUnwound(open)))
                open.Traits |= SiteTraits.Captured;
        }
    }

    private bool MayBeCloseOf(Resource onlyClosed, Resource resource) => onlyClosed.Receiver is { } receiver
        ? receiver.Variable() is not IFieldSymbol
        : onlyClosed != resource && Aliases.MayBe(onlyClosed, resource, this);

    /// <summary>Whether the receiver names different objects at different halves, as in hand-over-hand locking.</summary>
    private bool IsRebound(Resource resource)
    {
        if (resource.Dependencies.Count == 0 || resource.Opens.TrueForAll(open => open.Is(SiteTraits.ScopeObject)))
            return false;
        Site[] halves = [.. resource.Opens, .. resource.Closes];
        int first = halves.Min(site => site.Syntax.Span.End), last = halves.Max(site => site.Syntax.SpanStart);

        bool IsBetweenHalves(IOperation write) => write.Syntax.SpanStart > first
            && write.Syntax.SpanStart < last
            && !Array.Exists(halves, site => site.Syntax.Span.Contains(write.Syntax.Span));
        bool IsOfLocalFunction(ISymbol variable) =>
            variable is IParameterSymbol && !Body.Declares(variable) && Bodies.Exists(function => function.Declares(variable));
        return resource.Dependencies.Any(variable => IsOfLocalFunction(variable) || Member.WritesTo(variable).Any(IsBetweenHalves));
    }

    /// <summary>Whether the open stands in a <c>using</c> whose object closes all that is left open on the same receiver.</summary>
    private bool IsUnwound(Site open) => Body.Operations.OfType<IObjectCreationOperation>().Any(creation =>
    {
        IOperation? holder = creation.Ancestors().FirstOrDefault(outer => outer is IUsingOperation or IUsingDeclarationOperation);
        SyntaxNode? reach = (holder is IUsingDeclarationOperation ? holder.Parent : holder)?.Syntax;
        return reach?.Span.Contains(open.Syntax.Span) == true
            && creation.Syntax.SpanStart < open.Syntax.SpanStart
            && Around.Analysis.Library.Of(creation) == Behaviour.Unwinds
            && creation.Arguments.Any(argument => Names(argument.Value, open.Resource));
    });
}
