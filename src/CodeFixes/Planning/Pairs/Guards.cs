using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>What a fix must know of the user's own objects that open a pair when made, and close it when disposed.</summary>
internal static class Guards
{
    public static bool IsGuard(Site open, FixContext context) =>
        open.Is(SiteTraits.ScopeObject) && HelperCalls.SummaryOf(open, context) is not null;

    /// <summary>Whether the helper can return with nothing opened, and so with null, which only a <c>using</c> allows for.</summary>
    public static bool MayBeMissing(Site open, FixContext context) =>
        IsGuard(open, context)
        && HelperCalls.SummaryOf(open, context)!.Outcomes.Any(outcome => !outcome.Throws && outcome.Changes.IsEmpty);

    /// <summary>Whether disposing the guard is seen to do nothing but close.</summary>
    public static bool OnlyCloses(Site open, FixContext context)
    {
        if (open.Operation.Type?.Awaited().WithoutNullable() is not { } type)
            return false;

        // Behind an interface or a base class is whatever the helper makes.
        ITypeSymbol[] types = type.IsSealed || open.Operation is IObjectCreationOperation ? [type] :
        [
            .. new SourceCalls(context).From([open.Syntax]).Operations.OfType<IObjectCreationOperation>()
                .Select(creation => creation.Type!).Where(made => made.AndSupertypes().Any(type.Is)),
        ];
        if (types.Length == 0)
            return open.Pair.Has(PairOptions.Scope);

        bool IsOnlyClose(ITypeSymbol guard) =>
            !guard.ContainingAssembly.Is(context.Model.Compilation.Assembly)
            || (guard.GetMembers().OfType<IMethodSymbol>().Where(GuardTypes.IsDisposal).ToList() is [_, ..] disposals
                && disposals.TrueForAll(method => HelperCalls.SummaryOf(method, context) is { DoesNothingElse: true }));
        return types.All(IsOnlyClose);
    }

    /// <summary>Whether a method that is no <c>Dispose</c> closes the pair, so that a dropped guard may be left to it.</summary>
    public static bool HasOtherCloser(Site open, FixContext context) =>
        !open.Pair.IsReclaimScope && context.Rules.Helpers.Where(helper => !GuardTypes.IsDisposal(helper.Key))
            .SelectMany(helper => helper.Value.AllChanges)
            .Any(change => change.Kind == ChangeKind.Closes && change.Pair == open.Pair
                && (change.Path.Members.IsEmpty || open.Resource.Path.Members.IsEmpty
                    || change.Path.Holder!.OriginalDefinition.Is(open.Resource.Holder!.OriginalDefinition)));

    /// <summary>Whether an open in <c>Dispose</c> repeats the one that each constructor makes, and nothing in the type closes it.</summary>
    public static bool RepeatsConstructor(Site open, BodyFacts facts, FixContext context)
    {
        INamedTypeSymbol type = facts.Owner.ContainingType;
        SyntaxNode[] constructors =
        [
            .. type.InstanceConstructors.Where(each => !each.IsImplicitlyDeclared)
                .SelectMany(each => Declarations.Of(each, context.Model.Compilation)),
        ];
        bool Takes(SyntaxNode constructor) =>
            constructor is ConstructorDeclarationSyntax declaration
            && ((SyntaxNode?)declaration.Body ?? declaration.ExpressionBody) is { } body
            && context.FactsAt(body) is { Sites: [{ IsOpen: true } taken] }
            && taken.Pair == open.Pair && !taken.Is(SiteTraits.CanFail)
            && (body is ArrowExpressionClauseSyntax || Syntax.StatementOf(taken.Syntax)?.Parent == body)
            && (taken.Resource.Path == open.Resource.Path || Stores(body, taken.Resource.Path, open.Resource.Path, context));

        return facts.Sites.Length == 1 && constructors.Length > 0 && constructors.All(Takes)
            && !context.Rules.Helpers.Any(helper => helper.Key.ContainingType.Is(type)
                && helper.Value.AllChanges.Any(change => change.Kind == ChangeKind.Closes));
    }

    // As in "_gate = gate", for a lock that is named from the parameter in one place and from the field in the other.
    private static bool Stores(SyntaxNode body, AccessPath taken, AccessPath kept, FixContext context) =>
        kept.Members is [var field, ..] && taken.Members.SequenceEqual(kept.Members.Skip(1), SymbolEqualityComparer.Default)
        && new SourceCalls(context).OperationsIn(body).OfType<ISimpleAssignmentOperation>()
            .Where(write => write.Target is IMemberReferenceOperation target && target.Member.Is(field)).ToList() is [var only]
        && only.Value.Unwrap() is IParameterReferenceOperation source && source.Parameter.Is(taken.Variable);
}
