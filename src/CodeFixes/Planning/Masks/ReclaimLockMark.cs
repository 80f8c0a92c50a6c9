using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Adds <c>[ReclaimLock]</c> to a lock, and has the allocations that this shows to be unsafe mended with it.</summary>
internal static class ReclaimLockMark
{
    public static IEnumerable<Plan> Plans(FixContext context)
    {
        // An attribute on "object a, b;" would mark both.
        if (context.Property(DiagnosticProperties.Level) is not { } level
            || context.Related?.FirstAncestorOrSelf<MemberDeclarationSyntax>() is not { } declaration
            || declaration is not (PropertyDeclarationSyntax or FieldDeclarationSyntax { Declaration.Variables.Count: 1 }))
        {
            yield break;
        }

        SemanticModel model = context.ModelOf(declaration.SyntaxTree);
        SyntaxNode[] users = [.. UsersOf(declaration is FieldDeclarationSyntax field ? field.Declaration.Variables[0] : declaration, model, context)];
        bool needsIo = users.SelectMany(user => context.FindingsAround(user)).Any(other => other.Id == context.Diagnostic.Id
            && context.IsAboutSameLock(other) && other.Properties.GetValueOrDefault(DiagnosticProperties.Level) == "Io");

        string type = RuntimeApi.TypeName("ReclaimLockAttribute", model, declaration);
        string attribute = $"[{type.Substring(0, type.Length - "Attribute".Length)}({RuntimeApi.TypeName("Gfp", model, declaration)}.{(needsIo ? "Io" : level)})]";
        var edit = new SourceEdit(declaration);
        if (edit.Layout.StartsLine(declaration.SpanStart))
            edit.InsertLines(edit.Layout.LineOf(declaration.SpanStart).Start, [attribute], declaration.SpanStart);
        else
            edit.Insert(declaration.SpanStart, attribute + " ");
        yield return new Plan("Mark the lock with [ReclaimLock]", edit) { Affects = users, Revisits = users };
    }

    private static IEnumerable<SyntaxNode> UsersOf(SyntaxNode declarator, SemanticModel model, FixContext context) =>
        model.GetDeclaredSymbol(declarator) is { } member
            ? model.Compilation.SyntaxTrees.SelectMany(tree => Names.UsesOf(member, tree.GetRoot(context.Cancellation), context.ModelOf(tree))).Select(Syntax.MemberOf).Distinct()
            : [];
}
