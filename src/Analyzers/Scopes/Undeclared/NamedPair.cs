using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Two methods with matching names that are called on one receiver, such as <c>BeginBatch</c> and <c>EndBatch</c>.</summary>
internal sealed class NamedPair(IInvocationOperation[] opens, IInvocationOperation[] closes) : UndeclaredPair
{
    private IMethodSymbol Open => opens[0].TargetMethod;

    private IMethodSymbol Close => closes[0].TargetMethod;

    public static IEnumerable<NamedPair> In(Body body, HashSet<string> clues, Surroundings around)
    {
        IInvocationOperation[] calls = [.. body.Operations.OfType<IInvocationOperation>().Where(call => !call.IsImplicit)];
        return
            from alike in calls.Where(call => clues.Contains(call.TargetMethod.Name)).GroupBy(call => (call.TargetMethod.Name, OwnerOf(call)))
            let opens = alike.Where(call => !UndeclaredPairs.IsOnPassingObject(call.Instance, body)).ToArray()
            let closes = Array.FindAll(calls, call => Verbs.Match(alike.Key.Name, call.TargetMethod.Name) && OwnerOf(call) == alike.Key.Item2)
            where opens.Length > 0 && closes.Length > 0 && opens.All(IsPlainOpen) && !IsStack(opens[0], closes[0])
            where !opens.Concat(closes).Any(call => IsKnown(call, around))
            select new NamedPair(opens, closes);
    }

    public override void AddTo(BodySites sites)
    {
        Pair pair = PairOf(Basis.MatchingNames, Open.Name, Open.Name, Close.Name, PairOptions.None);
        Half open = new(Role.Open, pair, pair.Definitions[0]), close = open with { Role = Role.Close };
        PairSites.Add(sites, [.. opens.Select(call => new HalfUse(call, open)), .. closes.Select(call => new HalfUse(call, close))]);

        // Some closes are due whatever became of their open, and a name does not tell which.
        foreach (Site site in sites.Sites.Where(site => site.Pair == pair))
            site.Traits &= ~(SiteTraits.CanFail | SiteTraits.CanThrow);
    }

    public override bool MustCloseOnSuccess(Resource resource, BodySites sites)
    {
        OtherUses uses = new(Close, sites);
        return !uses.Anywhere().Any(name => OnlyCloses(name, uses, sites));
    }

    protected override string? FindExcuse(Resource resource, BodySites sites)
    {
        OtherUses uses = new(Close, sites);
        bool isShared = resource.Holder is IFieldSymbol or IPropertySymbol && resource.Holder.DeclaredAccessibility != Accessibility.Private;
        IEnumerable<SimpleNameSyntax> far = resource.Path == Effects.AccessPath.None ? uses.Anywhere()
            : isShared ? uses.Anywhere().Where(name => Outline.LeftOf(name).LastName()?.Identifier.ValueText == resource.Holder!.Name)
            : [];
        return uses.Nearby().Concat(far).Any(name => OnlyCloses(name, uses, sites)) ? "another member only closes it" : null;
    }

    /// <summary>Static methods have no receiver that tells one class's pair from another's.</summary>
    private static string? OwnerOf(IInvocationOperation call) => call.TargetMethod.IsStatic ? call.TargetMethod.ContainingType?.Name : null;

    /// <summary>A result that is used may say that the open failed, or be what closes it.</summary>
    private static bool IsPlainOpen(IInvocationOperation open) =>
        (open.Awaiting() ?? (IOperation)open).Consumer() is IExpressionStatementOperation
            ? !open.Type.IsNamed("System", "IAsyncResult")
            : open.StoredIn() is ILocalSymbol && open.Type is { TypeKind: TypeKind.Struct or TypeKind.Class } result && result.IsInteger();

    private static bool IsStack(IInvocationOperation open, IInvocationOperation close) =>
        Verbs.MayBeOfStack(open.TargetMethod.Name)
        && (open.Instance?.Type?.AllInterfaces.Any(each => each.SpecialType == SpecialType.System_Collections_IEnumerable) == true
            || close.Consumer() is not IExpressionStatementOperation
            || (open.TargetMethod.Name == "Push" && !close.TargetMethod.ReturnsVoid));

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
        bool isTheClose = function is MethodDeclarationSyntax method && method.Identifier.ValueText == Close.Name
            && (Outline.LeftOf(name) is null or InstanceExpressionSyntax);
        return function is not null && !isTheClose
            && uses.StandsAlone(name, sites.Member.Sources.NamesIn(function, Open.Name, sites.Cancel))
            && uses.MayMean(name);
    }
}
