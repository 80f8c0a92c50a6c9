using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Two methods with matching names that are called on one receiver, such as <c>BeginBatch</c> and <c>EndBatch</c>.
/// </summary>
internal sealed class NamedPair(IInvocationOperation[] opens, IInvocationOperation[] closes, IMethodSymbol close) : UndeclaredPair
{
    private IMethodSymbol Open => opens[0].TargetMethod;

    public static IEnumerable<NamedPair> Among(
        List<IInvocationOperation> named, List<IInvocationOperation> calls, Body body, Surroundings around) =>
        from alike in named.Where(call => !call.IsImplicit).GroupBy(call => (call.TargetMethod.Name, OwnerOf(call)))
        let opens = alike.Where(call => !UndeclaredPairs.IsOnPassingObject(call.Instance, body)).ToArray()
        where opens.Length > 0 && opens.All(IsPlainOpen)
        let closes = calls.Where(call => !call.IsImplicit && IsCloseOf(opens[0], call)).ToArray()
        let close = closes.Length > 0 ? closes[0].TargetMethod : CloseMeantBy(opens, around)
        where close is not null
            && !IsStack(opens[0], closes, close)
            && !opens.Concat(closes).Any(call => IsKnown(call, around))
        select new NamedPair(opens, closes, close);

    public override void AddTo(BodySites sites)
    {
        Pair pair = PairOf(Basis.MatchingNames, Open.Name, Open.Name, close.Name, PairOptions.None);
        Half opening = new(Role.Open, pair, pair.Definitions[0]), closing = opening with { Role = Role.Close };
        IEnumerable<HalfUse> uses = opens.Select(call => new HalfUse(call, opening));
        PairSites.Add(sites, [.. uses, .. closes.Select(call => new HalfUse(call, closing))]);

        // Some closes are due whatever became of their open, and a name does not tell which.
        foreach (Site site in sites.Sites.Where(site => site.Pair == pair))
            site.Traits &= ~(SiteTraits.CanFail | SiteTraits.CanThrow);
    }

    public override bool MustCloseOnSuccess(Resource resource, BodySites sites)
    {
        OtherUses uses = new(close, sites);
        return !uses.Anywhere().Any(name => OnlyCloses(name, uses, sites));
    }

    protected override string? FindExcuse(Resource resource, BodySites sites)
    {
        OtherUses uses = new(close, sites);
        ISymbol? holder = resource.Holder;
        bool isShared = holder is IFieldSymbol or IPropertySymbol && holder.DeclaredAccessibility != Accessibility.Private;
        bool IsOnHolder(SimpleNameSyntax name) => Outline.LeftOf(name).LastName()?.Identifier.ValueText == holder?.Name;
        IEnumerable<SimpleNameSyntax> far = resource.Path == Effects.AccessPath.None ? uses.Anywhere()
            : isShared ? uses.Anywhere().Where(IsOnHolder)
            : [];
        return uses.Nearby().Concat(far).Any(name => OnlyCloses(name, uses, sites)) ? "another member only closes it" : null;
    }

    private static bool IsCloseOf(IInvocationOperation open, IInvocationOperation call) =>
        Verbs.Match(open.TargetMethod.Name, call.TargetMethod.Name) && OwnerOf(call) == OwnerOf(open);

    /// <summary>Static methods have no receiver that tells one class's pair from another's.</summary>
    private static string? OwnerOf(IInvocationOperation call) =>
        call.TargetMethod.IsStatic ? call.TargetMethod.ContainingType?.Name : null;

    /// <summary>A result that is used may say that the open failed, or be what closes it.</summary>
    private static bool IsPlainOpen(IInvocationOperation open) =>
        (open.Awaiting() ?? (IOperation)open).Consumer() is IExpressionStatementOperation
            ? !open.Type.IsNamed("System", "IAsyncResult")
            : open.StoredIn() is ILocalSymbol && open.Type?.IsInteger() == true;

    /// <summary>For <c>Begin(); try { … } finally { Begin(); }</c>, the <c>End</c> that its type has.</summary>
    private static IMethodSymbol? CloseMeantBy(IInvocationOperation[] opens, Surroundings around) =>
        opens is [var first, var second] && second.IsInCleanUp() && first.Syntax.IsEquivalentTo(second.Syntax, topLevel: false)
            ? Verbs.ClosesOf(first.TargetMethod.Name)
                .SelectMany(first.TargetMethod.ContainingType.MembersNamed)
                .OfType<IMethodSymbol>()
                .FirstOrDefault(around.Analysis.Sources.IsInSight)
            : null;

    private static bool IsStack(IInvocationOperation open, IInvocationOperation[] closes, IMethodSymbol close) =>
        Verbs.MayBeOfStack(open.TargetMethod.Name)
        && (open.Instance?.Type?.AllInterfaces.Any(each => each.SpecialType == SpecialType.System_Collections_IEnumerable) == true
            || closes.Any(call => call.Consumer() is not IExpressionStatementOperation)
            || (open.TargetMethod.Name == "Push" && !(close.ReturnsVoid && open.Arguments.IsEmpty)));

    /// <summary>What is declared or summarised needs no guess, and what a Release build drops does no harm.</summary>
    private static bool IsKnown(IInvocationOperation call, Surroundings around) =>
        around.Analysis.Table.IsListed(call)
        || call.TargetMethod.IsConditional
        || (around.Summaries.MayBeHelper(call.TargetMethod.Name) && around.Summaries.Of(call.TargetMethod).Exact.Any());

    private bool OnlyCloses(SimpleNameSyntax name, OtherUses uses, BodySites sites)
    {
        SyntaxNode? function = OtherUses.FunctionOf(name);
        if (name.Qualified().Parent is not InvocationExpressionSyntax)
            return uses.MayMean(name);

        // An override or a wrapper of the close is the close itself.
        bool isTheClose = function is MethodDeclarationSyntax method && method.Identifier.ValueText == close.Name
            && (Outline.LeftOf(name) is null or InstanceExpressionSyntax);
        return function is not null && !isTheClose
            && uses.StandsAlone(name, sites.Member.Sources.NamesIn(function, Open.Name, sites.Cancel))
            && uses.MayMean(name);
    }
}
