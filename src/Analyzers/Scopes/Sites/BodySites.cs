using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A use of a member that tells whether a resource is open.</summary>
/// <param name="Resource">What it tells of.</param>
/// <param name="IsTrueWhenOpen">Its sense.</param>
internal sealed record Query(Resource Resource, bool IsTrueWhenOpen);

/// <summary>The halves that one walk follows, sorted into resources.</summary>
internal sealed class BodySites
{
    private readonly Dictionary<(Pair, string), Resource> _resources = [];
    private readonly HashSet<Pair> _unknowable = [];
    private readonly ExpressionKeys _keys;
    private HashSet<SyntaxNode>? _askedAgain;

    public BodySites(Body body, Library library, CancellationToken cancel)
    {
        (Body, Cancel) = (body, cancel);
        _keys = new(StandsFor, _ => false);
        Bodies = body.Member.Bodies.Where(each => each == body || (body.InlinedInto is null && each.Reporter == body)).ToList();
        ILookup<Pair, HalfUse> byPair = Bodies.SelectMany(each => each.Halves).ToLookup(use => use.Half.Pair);
        foreach (IGrouping<Pair, HalfUse> uses in byPair)
        {
            if (uses.Key.Has(PairOptions.Value))
                SettingSites.Add(this, uses.ToArray());
            else
                PairSites.Add(this, uses.ToArray());
        }

        Sites.Sort((first, second) => first.Syntax.SpanStart - second.Syntax.SpanStart);
        ILookup<Pair, Resource> kinds = Resources.ToLookup(resource => resource.Pair);
        foreach (IGrouping<Pair, Resource> kind in kinds)
        {
            bool isStray = kind.Any(other => other.Opens.Count == 0 && other.Closes.Count > 0 && other.Receiver is { } receiver && receiver.Variable() is not IFieldSymbol);
            foreach (Resource resource in kind)
            {
                // A close through another name may be a close of this one.
                resource.IsClosedElsewhere |= isStray;
                resource.IsUnknowable |= _unknowable.Contains(kind.Key) || IsRebound(resource);
            }
        }

        NoteNestedFunctions(kinds);
        foreach (Site open in Sites.Where(site => site.IsOpen && site.Pair.Has(PairOptions.Unwinds)))
        {
            if (IsUnwound(open, library))
                open.Traits |= SiteTraits.Captured;
        }
    }

    public Body Body { get; }

    public CancellationToken Cancel { get; }

    /// <summary>The body and the local functions that are followed in place.</summary>
    public List<Body> Bodies { get; }

    public Member Member => Body.Member;

    public List<Site> Sites { get; } = [];

    public Dictionary<SyntaxNode, Query> Queries { get; } = [];

    /// <summary>The reads that save a setting.</summary>
    public HashSet<SyntaxNode> SavedReads { get; } = [];

    public IEnumerable<Resource> Resources => _resources.Values;

    public string? KeyOf(IOperation operation) => _keys.Spell(operation)?.Text;

    /// <summary>The resource that a receiver and a key argument name, or null if they cannot be compared with others.</summary>
    public Resource? ResourceFor(Pair pair, IOperation? receiver, IOperation? argument = null)
    {
        // Thread.CurrentThread is no particular thread.
        if (receiver is not null && Meant(receiver) is IPropertyReferenceOperation { Instance: null, Property: { } ambient }
            && ambient.Name.StartsWith("Current", StringComparison.Ordinal) && pair.Has(PairOptions.Value))
        {
            receiver = null;
        }

        if (_keys.Spell("", [.. new[] { receiver, argument }.OfType<IOperation>()]) is not { } key)
        {
            _unknowable.Add(pair);
            return null;
        }

        if (!_resources.TryGetValue((pair, key.Text), out Resource? resource))
            _resources[(pair, key.Text)] = resource = new(pair, key.Text, (receiver ?? argument) is { } named ? Meant(named) : null) { Dependencies = key.Dependencies };
        return resource;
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

    /// <summary>Whether a call in a condition around a close only asks again what was asked around its open, where it did not throw.</summary>
    public bool IsAskedAgain(IOperation call) => (_askedAgain ??= Conditions.AskedAgain(Resources)).Contains(call.Syntax);

    public bool IsFollowed(IOperation operation) => Member.Bodies.Count == 1 || Bodies.Contains(Member.BodyOf(operation));

    private IOperation Meant(IOperation operation)
    {
        operation = operation.Unwrap();
        for (int hops = 0; hops < 8 && StandsFor(operation) is { } meant; hops++)
            operation = meant.Unwrap();
        return operation;
    }

    private IOperation? StandsFor(IOperation operation)
    {
        if (operation is IConditionalAccessInstanceOperation instance)
            return instance.Accessed();
        if (operation is ILocalReferenceOperation local)
            return Member.SoleValueOf(local.Local) is { } value && value.Variable() is { } source && value.Syntax.Span.End <= local.Syntax.SpanStart && !Member.WritesTo(source).Any() ? value : null;
        if (operation is not IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol function } parameter } || function.Is(Body.Owner) || !Bodies.Exists(each => each.Owner.Is(function)))
            return null;

        // A parameter of a function that is followed in place names what its callers pass, if they agree.
        IOperation[] passed = Member.UsesOf(function).SelectMany(call => call.Arguments()).Where(argument => argument.Parameter?.Ordinal == parameter.Ordinal).Select(argument => argument.Value).ToArray();
        return passed.Select(value => value.Syntax.ToString()).Distinct().Count() == 1 ? passed[0] : null;
    }

    /// <summary>Whether the receiver names different objects at different halves, as in hand-over-hand locking.</summary>
    private bool IsRebound(Resource resource)
    {
        if (resource.Dependencies.Count == 0 || resource.Opens.Count == 0 || resource.Pair.Has(PairOptions.Scope))
            return false;
        Site[] halves = [.. resource.Opens, .. resource.Closes];
        int first = halves.Min(site => site.Syntax.Span.End), last = halves.Max(site => site.Syntax.SpanStart);
        return resource.Dependencies.Any(variable =>
            (variable is IParameterSymbol && !Body.Declares(variable) && Bodies.Exists(function => function.Declares(variable)))
            || Member.WritesTo(variable).Any(write => write.Syntax.SpanStart > first && write.Syntax.SpanStart < last && !Array.Exists(halves, site => site.Syntax.Span.Contains(write.Syntax.Span))));
    }

    /// <summary>Whether the open stands in a <c>using</c> whose object closes all that is left open on the same receiver.</summary>
    private bool IsUnwound(Site open, Library library) => Body.Operations.OfType<IObjectCreationOperation>().Any(creation =>
    {
        IOperation? holder = creation.Ancestors().FirstOrDefault(outer => outer is IUsingOperation or IUsingDeclarationOperation);
        SyntaxNode? reach = (holder is IUsingDeclarationOperation ? holder.Parent : holder)?.Syntax;
        return reach?.Span.Contains(open.Syntax.Span) == true
            && creation.Syntax.SpanStart < open.Syntax.SpanStart
            && library.Of(creation) == Behaviour.Unwinds
            && creation.Arguments.Any(argument => KeyOf(argument.Value) == open.Resource.Key);
    });

    private void NoteNestedFunctions(ILookup<Pair, Resource> kinds)
    {
        foreach (Body other in Member.Bodies)
        {
            if (other.Halves.Count == 0 || Bodies.Contains(other) || Body.Operation.Ancestors().Contains(other.Operation))
                continue;
            foreach (IGrouping<Pair, Role> roles in other.Halves.GroupBy(use => use.Half.Pair, use => use.Half.Role).Where(roles => !roles.Key.Has(PairOptions.Strict)))
            {
                int surplus = roles.Count(role => role == Role.Close) - roles.Count(role => role == Role.Open);
                bool isWhole = roles.Contains(Role.Open) && roles.Contains(Role.Close) && other.Halves.Exists(use => use.Half.Pair == roles.Key && use.Operation.IsInFinally());
                foreach (Resource resource in kinds[roles.Key])
                {
                    resource.IsClosedElsewhere |= roles.Contains(Role.Close) && (!isWhole || surplus > 0);
                    resource.IsUnknowable |= !roles.Contains(Role.Close) && roles.Contains(Role.Open) && !roles.Key.Has(PairOptions.Value | PairOptions.Scope);
                }
            }
        }
    }
}
