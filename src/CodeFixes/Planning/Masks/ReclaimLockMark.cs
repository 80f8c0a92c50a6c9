using GfpScopes.Analyzers.Masks;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// Adds <c>[ReclaimLock]</c> to a lock or raises its level, and has the allocations that this shows to be unsafe
/// mended with it.
/// </summary>
internal static class ReclaimLockMark
{
    public static IEnumerable<Plan> Plans(FixContext context)
    {
        // An attribute on "object a, b;" would mark both.
        if (context.Property(DiagnosticProperties.Level) is null
            || context.Related?.FirstAncestorOrSelf<MemberDeclarationSyntax>() is not { } declaration
            || declaration is not (PropertyDeclarationSyntax or FieldDeclarationSyntax { Declaration.Variables.Count: 1 }))
        {
            return [];
        }

        SemanticModel model = context.ModelOf(declaration.SyntaxTree);
        SyntaxNode declarator = declaration is FieldDeclarationSyntax field ? field.Declaration.Variables[0] : declaration;
        if (model.GetDeclaredSymbol(declarator, context.Cancellation) is not { } locked)
            return [];

        // One mark has to keep out every shrinker that waits for the lock.
        SyntaxNode[] users = [.. UsersOf(locked, model.Compilation, context)];
        FixContext[] waits =
        [
            context,
            .. users.SelectMany(user => context.FindingsAround(user))
                .Where(other => other.Id == context.Diagnostic.Id && context.IsAboutSameLock(other))
                .Select(context.For),
        ];
        if (waits.Any(wait => wait.Property(DiagnosticProperties.Starves) is not null))
            return [];
        bool needsIo = waits.Any(wait => wait.Property(DiagnosticProperties.Level) == "Io");

        Restriction scope = needsIo ? Restriction.NoIo : Restriction.NoFs;
        IEnumerable<Location> faults = context.Rules.FaultsIfMarked(locked, scope, context.Cancellation);
        SyntaxNode[] affected = [.. users.Union(faults.Select(Syntax.NodeAt).Select(Syntax.MemberOf))];
        string level = $"{RuntimeApi.TypeName("Gfp", model, declaration)}.{(needsIo ? "Io" : "Fs")}";
        string attribute = RuntimeApi.TypeName("ReclaimLockAttribute", model, declaration);
        Plan plan = LevelOf(locked, context) is { } weak
            ? new("Raise the level of the lock's [ReclaimLock]", Replaced(weak, level))
            : new("Mark the lock with [ReclaimLock]", Attributes.Add(declaration, attribute, $"({level})"));
        return [plan with { Affects = affected, Revisits = affected }];
    }

    private static ExpressionSyntax? LevelOf(ISymbol locked, FixContext context) => locked.GetAttributes()
        .Where(attribute => RuntimeApi.IsType(attribute.AttributeClass, "ReclaimLockAttribute"))
        .Select(attribute => attribute.ApplicationSyntaxReference?.GetSyntax(context.Cancellation) as AttributeSyntax)
        .FirstOrDefault()?.ArgumentList?.Arguments.FirstOrDefault()?.Expression;

    private static SourceEdit Replaced(ExpressionSyntax old, string text)
    {
        var edit = new SourceEdit(old);
        edit.Replace(old.Span, text);
        return edit;
    }

    private static IEnumerable<SyntaxNode> UsersOf(ISymbol locked, Compilation compilation, FixContext context) =>
        compilation.SyntaxTrees
            .SelectMany(tree => Names.UsesOf(locked, tree.GetRoot(context.Cancellation), context.ModelOf(tree)))
            .Select(Syntax.MemberOf)
            .Distinct();
}
