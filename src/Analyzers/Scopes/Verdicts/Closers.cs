using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Looks through other members for the other half of a pair that a body leaves unbalanced.</summary>
internal sealed class Closers(BodySites sites)
{
    private const int MostCallersRead = 50;

    private Surroundings Around => sites.Around;

    private SourceBodies Sources => sites.Member.Sources;

    /// <summary>The other bodies that close the resource without opening it.</summary>
    public IEnumerable<Body> Of(Resource resource) => BodiesNear(resource, resource.Pair.ClosesWith)
        .Where(body => Around.SummaryOf(body).AllChanges.Any(change => change.Kind == ChangeKind.Closes && MayBeOn(change, resource)));

    /// <summary>Whether another body opens the resource and leaves it open.</summary>
    public bool HasOpener(Resource resource) => BodiesNear(resource, resource.Pair.OpensWith)
        .SelectMany(body => new BodySites(body, Around).Resources)
        .Any(other => other.Pair == resource.Pair && other.Path == resource.Path && other.Opens.Count > other.Closes.Count);

    /// <summary>
    /// Whether a body can run with no caller in sight.
    /// A private method, or a lambda that is run at once, counts through its callers.
    /// </summary>
    public bool IsEntryPoint(Body body)
    {
        if (body is not { Parent: null, Method: { } method })
            return RunOf(body) is null;
        if (!method.IsCalledOnlyInItsType())
            return true;
        ISymbol named = method.AssociatedSymbol ?? method.Definition();
        return Sources.ReferencesTo(named, sites.Cancel).DefaultIfEmpty().Any(use => use?.Callee() is null);
    }

    /// <summary>Whether another body takes the same lock.</summary>
    public bool IsTakenElsewhere(Resource resource)
    {
        // A mutex that one method takes for good marks the only instance of a program, which gives it up by ending.
        bool Counts(Site open) => !(resource.Pair.CanBeAbandoned && open.Is(SiteTraits.Helper));
        return BodiesNear(resource, resource.Pair.OpensWith)
            .SelectMany(body => new BodySites(body, Around).Resources)
            .Any(other => resource.Holder.Is(other.Holder) && other.Opens.Exists(Counts));
    }

    /// <summary>Whether a caller of the method, or one of theirs, goes on to close what the call leaves open.</summary>
    public bool IsClosedByCaller(IMethodSymbol method, Pair pair)
    {
        HashSet<IMethodSymbol> seen = new(SymbolEqualityComparer.Default) { method };
        for (Queue<IMethodSymbol> pending = new([method]); pending.Count > 0 && seen.Count < MostCallersRead;)
        {
            foreach ((IOperation call, BodySites caller) in CallsTo(pending.Dequeue()))
            {
                if (GuardTypes.IsDisposal(caller.Body.Owner) || IsClosedAfterOrAround(call, caller, pair))
                    return true;
                if (caller.Member.Root.Method is { } next && seen.Add(next))
                    pending.Enqueue(next);
            }
        }

        return seen.Count >= MostCallersRead;
    }

    /// <summary>Whether a caller that has opened the pair leaves it to this body to close.</summary>
    public bool IsOpenedByCaller(Pair pair) => sites.Body.Method is { } method && CallsTo(method).Any(each =>
    {
        IEnumerable<Resource> closed = each.Caller.Sites.Where(site => !site.IsOpen && site.Operation.Syntax == each.Call.Syntax)
            .Select(site => site.Resource)
            .Concat(each.Caller.PossibleChangesAt(each.Call.Syntax).Select(change => change.Resource));
        bool IsAboveCall(Site open) => open.Syntax.SpanStart < each.Call.Syntax.SpanStart;
        return closed.Any(resource => resource.Pair == pair && resource.Opens.Exists(IsAboveCall));
    });

    /// <summary>Whether the body has callers in sight, and each calls it inside a <c>try</c> whose handlers close the pair.</summary>
    public bool IsAlwaysCalledInsideTry(Pair pair) => sites.Body.Method is { } method
        && CallsTo(method).ToArray() is { Length: > 0 } calls
        && calls.All(each => each.Call.AncestorsInFunction().OfType<ITryOperation>().Any(attempt =>
            each.Caller.Sites.Exists(close => !close.IsOpen && close.Pair == pair && IsInHandlerOf(attempt, close))));

    /// <summary>Whether other code could get hold of a private lock.</summary>
    public bool Escapes(ISymbol field) => Sources.ReferencesTo(field, sites.Cancel).Any(use => use.Consumer() switch
    {
        IInvocationOperation or IPropertyReferenceOperation or ILockOperation or IConditionalAccessOperation => false,
        IBinaryOperation or IIsPatternOperation => false,
        IArgumentOperation { Parent: { } call } =>
            call.Callee()?.ContainingType.IsNamed("Threading", "Monitor") != true && !IsVoidHelper(call.Callee()),
        ISimpleAssignmentOperation assignment =>
            assignment.Target != use || assignment.Value.Unwrap() is not (IObjectCreationOperation or ILiteralOperation),
        _ => true,
    });

    public IEnumerable<(IOperation Call, BodySites Caller)> CallsTo(IMethodSymbol method)
    {
        IEnumerable<IOperation> uses = method.MethodKind == MethodKind.LocalFunction
            ? sites.Member.UsesOf(method)
            : method.AndDeclarationsAbove()
                .SelectMany(each => Sources.ReferencesAnywhere(each.AssociatedSymbol ?? each.Definition(), sites.Cancel));
        return
            from use in uses.Take(MostCallersRead)
            let member = method.MethodKind == MethodKind.LocalFunction ? sites.Member : Around.Analysis.MemberAround(use, sites.Cancel)
            where member is not null
            select (use, new BodySites(member.BodyAround(use.Syntax).Reporter, Around));
    }

    /// <summary>The call in the body around a lambda that runs it at once, if there is one.</summary>
    private (IOperation Call, BodySites Caller)? RunOf(Body lambda)
    {
        if (lambda is not { Operation.Parent.Parent: IArgumentOperation { Parent: { } call }, Parent.Reporter: { } around })
            return null;
        BodySites caller = new(around, Around);
        bool runsIt = caller.Calls.Values
            .Any(applied => applied.Call.Operation == call && applied.Call.Function.Is(lambda.Method));
        return runsIt ? (call, caller) : null;
    }

    private bool IsVoidHelper(IMethodSymbol? callee) =>
        callee is { ReturnsVoid: true, MethodKind: MethodKind.Ordinary } && !Around.Summaries.Of(callee).Outcomes.IsEmpty;

    private bool IsClosedAfterOrAround(IOperation call, BodySites caller, Pair pair)
    {
        while (!IsClosedAfter(call, caller, pair))
        {
            if (RunOf(caller.Body) is not { } run)
                return false;
            (call, caller) = run;
        }

        return true;
    }

    private static bool IsInHandlerOf(ITryOperation attempt, Site close) =>
        attempt.Syntax.Contains(close.Syntax) && !attempt.Body.Syntax.Contains(close.Syntax);

    /// <summary>Whether a close follows the call with no open of the caller's own in between.</summary>
    private static bool IsClosedAfter(IOperation call, BodySites caller, Pair pair)
    {
        int start = call.Syntax.Span.End;
        bool IsLeftToOthers(KeyValuePair<SyntaxNode, List<MayChange>> at) => at.Key.Span.End > start
            && at.Value.Exists(change => change.Resource.Pair == pair && change.Effect != Effect.Opens);
        Resource[] opened = [.. caller.Sites.Where(site => site.IsOpen && site.Syntax == call.Syntax).Select(site => site.Resource)];
        bool IsOtherOpen(Site site) => site.IsOpen && site.Syntax.SpanStart > start && !site.Operation.Callee().Is(call.Callee())
            && (opened.Length == 0 || opened.Contains(site.Resource));
        bool takesBack = caller.Sites.Find(site => opened.Contains(site.Resource)) is { IsOpen: false };

        // A close of another lock, which the caller has taken itself, says nothing of this one.
        bool IsClose(Site site) => !site.IsOpen && (opened.Contains(site.Resource) || site.Resource.Opens.Count == 0);
        Site? next = caller.Sites.Find(site => site.Pair == pair && site.Syntax.SpanStart >= start && (IsClose(site) || IsOtherOpen(site)));
        bool isGuard = caller.Sites.Exists(site => site.Syntax == call.Syntax && site.Is(SiteTraits.ScopeObject));
        return isGuard || takesBack || next is { IsOpen: false } || caller.PossibleChanges.Any(IsLeftToOthers);
    }

    private bool MayBeOn(Change change, Resource resource) =>
        change.Pair == resource.Pair && (change.Path == resource.Path || Aliases.MayBe(change.Path, resource.Path, Sources, sites.Cancel));

    /// <summary>The other bodies that spell a half or a helper: those of the types around, and those that name the lock's field.</summary>
    private IEnumerable<Body> BodiesNear(Resource resource, Func<string, bool> isHalf)
    {
        ISymbol? field = resource.Holder is IFieldSymbol or IPropertySymbol ? resource.Holder : null;
        IEnumerable<SyntaxNode> nearby = new[] { sites.Body.Owner.OutermostType(), field?.ContainingType }
            .OfType<ITypeSymbol>()
            .SelectMany(type => type.AndBases())
            .SelectMany(type => Sources.PartsOf(type))
            .Select(part => part.GetSyntax(sites.Cancel))
            .Distinct()
            .SelectMany(type => type.DescendantNodes(node => !node.HasCode()).Where(node => node.HasCode()));
        IEnumerable<SyntaxNode?> far = field is null or { DeclaredAccessibility: Accessibility.Private }
            ? []
            : Sources.NamesAnywhere(field.Name, sites.Cancel).Select(name => name.CodeAround());

        bool Matters(SimpleNameSyntax name) => isHalf(name.Identifier.ValueText) || Around.Summaries.MayBeHelper(name.Identifier.ValueText);
        return nearby.Concat(far).OfType<SyntaxNode>().Distinct()
            .Where(member => member.DescendantNodes().OfType<SimpleNameSyntax>().Any(Matters))
            .SelectMany(member => Around.Analysis.BodyAt(member, sites.Cancel)?.Member.Bodies ?? [])
            .Where(body => body.InlinedInto is null && body.Operation.Syntax != sites.Body.Operation.Syntax);
    }
}
