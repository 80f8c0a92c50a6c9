using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>The halves that make up one use of a pair, and so must be rewritten together.</summary>
internal sealed class PairUse
{
    private PairUse(FixContext context, BodyFacts facts, HashSet<Site> sites)
    {
        Context = context;
        Facts = facts;
        Opens = sites.Where(site => site.IsOpen).OrderBy(site => site.Syntax.SpanStart).ToImmutableArray();
        Closes = sites.Where(site => !site.IsOpen && !site.Is(SiteTraits.Implicit))
            .GroupBy(site => site.Syntax)
            .Select(same => same.First())
            .OrderBy(site => site.Syntax.SpanStart)
            .ToImmutableArray();
        Findings = facts.Findings.Where(finding => sites.Contains(finding.Site)).ToImmutableArray();
    }

    public FixContext Context { get; }

    public SemanticModel Model => Context.Model;

    public BodyFacts Facts { get; }

    public ImmutableArray<Site> Opens { get; }

    public ImmutableArray<Site> Closes { get; }

    public ImmutableArray<Finding> Findings { get; }

    public Pair Pair => Opens[0].Pair;

    public SyntaxNode[] Halves => [.. Opens.Concat(Closes).Select(site => site.Syntax)];

    /// <summary>Whether any half is a call to a method of the user's.</summary>
    public bool HasHelper => Opens.Concat(Closes).Any(site => site.Is(SiteTraits.Helper));

    /// <summary>Whether its halves are all Memalloc's own, rather than a user's methods that may do more.</summary>
    public bool IsMemalloc => Opens.Concat(Closes).All(IsMemallocsOwn);

    /// <returns>
    /// Null if the use is not all in plain sight:
    /// a half is in another function or <c>#if</c> branch, or a close is part of a larger expression.
    /// </returns>
    public static PairUse? Of(FixContext context, BodyFacts facts, Site start)
    {
        HashSet<Site> sites = [start];
        for (Queue<Site> pending = new([start]); pending.Count > 0;)
        {
            foreach (Site partner in PartnersOf(pending.Dequeue(), facts).Where(sites.Add))
                pending.Enqueue(partner);
        }

        var use = new PairUse(context, facts, sites);
        bool IsOutOfSight(Site site) =>
            site.Is(SiteTraits.Implicit)
            || Syntax.FunctionOf(site.Syntax) != Syntax.FunctionOf(start.Syntax)
            || site.Resource.IsUnknowable
            || site.Resource.IsClosedElsewhere;

        bool isInPlainSight = use.Opens.Length > 0
            && use.Closes.Length <= HalfFlow.MostCloses
            && !sites.Any(IsOutOfSight)
            && use.Opens.All(open => Syntax.StatementOf(open.Syntax) is not null)
            && use.Closes.All(close => OwnStatement(close) is not null)
            && use.Closes.All(close => HelperCalls.CanMove(close, facts))
            && use.IsInEveryConfiguration();
        return isInPlainSight ? use : null;
    }

    /// <summary>The statement that does nothing but run this half.</summary>
    public static ExpressionStatementSyntax? OwnStatement(Site site) =>
        Outcome(site.Syntax).Parent switch
        {
            ExpressionStatementSyntax statement => statement,
            AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } discard =>
                discard.Parent as ExpressionStatementSyntax,
            _ => null,
        };

    /// <summary>The expression that has a call's result: the call with its await, parentheses and casts.</summary>
    public static SyntaxNode Outcome(SyntaxNode call)
    {
        while (true)
        {
            if (call.Parent is AwaitExpressionSyntax or ParenthesizedExpressionSyntax or CastExpressionSyntax
                || (call.Parent is ConditionalAccessExpressionSyntax access && access.WhenNotNull == call))
                call = call.Parent;
            else if (call.Parent is MemberAccessExpressionSyntax { Name.Identifier.Text: "ConfigureAwait" } adapter
                && adapter.Parent is InvocationExpressionSyntax configured)
                call = configured;
            else
                return call;
        }
    }

    public bool Has(params Fault[] faults) => Findings.Any(finding => faults.Contains(finding.Fault));

    public bool IsMismatched(Site close) =>
        Findings.Any(finding => finding.Site == close && finding.Fault is Fault.ConstantToken or Fault.ChangedToken or Fault.OtherKind);

    /// <summary>Whether the half is a member of .NET itself, and so runs none of the user's code.</summary>
    public bool IsFrameworks(Site half) =>
        SourceCalls.CalleeOf(half.Operation is IAssignmentOperation write ? write.Target : half.Operation) is { } member
        && (Declarations.IsFramework(member, Model.Compilation) || RuntimeApi.IsOurs(member.ContainingType));

    /// <summary>Whether the expression asks if the pair is open, as <c>IsReadLockHeld</c> does.</summary>
    public bool IsHeldTest(ExpressionSyntax expression) =>
        Model.GetSymbolInfo(expression).Symbol is { } member
        && Opens.Any(open => open.Pair.Definitions.Exists(line => line.Held.Contains(member.Name))
            && NamesObjectOf(open, expression));

    // A catch that closes and rethrows keeps the callers' exception filters out of a lock, which a finally does not.
    public Removal NewRemoval() => new(Model, IsPure) { DropsBareRethrow = IsMemalloc };

    public Hoisting NewHoisting(Removal removal) => new(Model, Context.Dialect, removal.IsGone);

    // Where only helpers name the lock, its field stands for it.
    private static bool NamesObjectOf(Site open, ExpressionSyntax expression) =>
        open.Resource.Receiver is { } receiver
            ? expression.DescendantNodes().Any(node => SyntaxFactory.AreEquivalent(node, receiver.Syntax))
            : open.Resource.Holder is not { } holder || expression.DescendantTokens().Any(token => token.ValueText == holder.Name);

    private bool IsPure(ExpressionSyntax expression) =>
        Syntax.Operands(expression, SyntaxKind.LogicalAndExpression, SyntaxKind.LogicalOrExpression)
            .All(test => Removal.OnlyReads(test, Model) || IsHeldTest(test));

    private bool IsInEveryConfiguration()
    {
        IEnumerable<string> words = Opens.SelectMany(open => open.Pair.Definitions)
            .SelectMany(line => (string[])[line.Open.Member, line.Close.Member])
            .Concat(Opens.Select(open => open.Variable?.Name).OfType<string>())
            .Concat(Opens.Concat(Closes).Where(half => half.Is(SiteTraits.Helper))
                .Select(half => SourceCalls.CalleeOf(half.Operation)?.Name).OfType<string>());
        return Directives.InOneBranch(Facts.Syntax, [.. Halves.Select(half => half.SpanStart)])
            && !Directives.DisabledCodeMentions(Facts.Syntax, Facts.Syntax.Span, words);
    }

    private static bool IsMemallocsOwn(Site site) =>
        site.Pair.IsReclaimScope
        && site.Operation is IInvocationOperation { TargetMethod.ContainingType: var type }
        && (RuntimeApi.IsType(type, "Memalloc")
            || RuntimeApi.IsType(type, "MemallocScope")
            || RuntimeApi.IsType(type, "MemallocFlowScope"));

    private static IEnumerable<Site> PartnersOf(Site site, BodyFacts facts) =>
        facts.Matches.Where(match => match.Open == site || match.Close == site)
            .Select(match => match.Open == site ? match.Close : match.Open)
            .Concat(facts.Matches.Select(match => match.Close).Where(other => AreOneDisposal(site, other)))
            .Concat(facts.Sites.Where(other => other.Resource.Group == site.Resource.Group
                && (AreAlternatives(site, other) || OpenOfStray(other, facts) == site || OpenOfStray(site, facts) == other)));

    // A disposal has a site for each scope object that its variable can hold.
    private static bool AreOneDisposal(Site one, Site other) => !one.IsOpen && one.Is(SiteTraits.ScopeObject) && one.Syntax == other.Syntax;

    // The opens of one if/else chain choose a mode, and their closes choose again.
    private static bool AreAlternatives(Site one, Site other) =>
        one.IsOpen && other.IsOpen && Opening.Around(one) is { } opening && opening.Contains(other.Syntax);

    // A close that never finds anything open belongs to the open before it,
    // if it repeats that one's close or lies on a path that cannot run.
    private static Site? OpenOfStray(Site close, BodyFacts facts)
    {
        if (close.IsOpen || facts.Matches.Any(match => match.Close == close))
            return null;
        Site? open = facts.Sites.LastOrDefault(site =>
            site.IsOpen && site.Resource.Group == close.Resource.Group && site.Syntax.SpanStart < close.Syntax.SpanStart
            && (close.Variable is null || SymbolEqualityComparer.Default.Equals(site.Variable, close.Variable)));
        return facts.Findings.Any(finding => finding.Site == close)
            || (open?.Resource == close.Resource
                && facts.Matches.Any(match => match.Open == open && match.Close.Syntax.SpanStart > close.Syntax.SpanStart))
            ? open
            : null;
    }
}
