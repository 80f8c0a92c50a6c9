using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>A private field that an edit leaves with no reader would be a compiler warning, so it goes too.</summary>
internal static class UnreadFields
{
    /// <returns>False if such a field has to stay: it is in another file, or documentation or attributes would be lost.</returns>
    public static bool Remove(SourceEdit edit, Removal removal, SemanticModel model, Dialect dialect)
    {
        IEnumerable<IFieldSymbol> fields = removal.Roots.Append(edit.Anchor)
            .SelectMany(node => node.DescendantNodesAndSelf())
            .OfType<IdentifierNameSyntax>()
            .Select(name => model.GetSymbolInfo(name).Symbol).Distinct(SymbolEqualityComparer.Default).OfType<IFieldSymbol>()
            .Where(field => field is { DeclaredAccessibility: Accessibility.Private });
        foreach (IFieldSymbol field in fields.Where(field => !IsStillRead(field, edit.Anchor, removal)))
        {
            // Another project may add a part to the type that reads it.
            bool mayHaveUnseenReader = dialect.IsShared && Declarations.Of(field.ContainingType, model.Compilation)
                .Any(part => part is TypeDeclarationSyntax type && type.Modifiers.Any(SyntaxKind.PartialKeyword));
            if (mayHaveUnseenReader
                || Declarations.Of(field, model.Compilation).FirstOrDefault()?.Parent?.Parent
                    is not FieldDeclarationSyntax { Declaration.Variables.Count: 1, AttributeLists.Count: 0 } declaration
                || declaration.SyntaxTree != model.SyntaxTree
                || declaration.GetLeadingTrivia().ToString().Contains("///")
                || declaration.GetLeadingTrivia().Any(trivia => trivia.HasStructure))
            {
                // An unread constant is no compiler warning.
                if (field.IsConst)
                    continue;
                return false;
            }
            if (!field.IsConst || !Syntax.HasRemarks(declaration, declaration.FullSpan))
                edit.Erase(declaration);
        }
        return true;
    }

    // By name, since another part of the type may be in another file. Anything else of that name only keeps the field.
    private static bool IsStillRead(IFieldSymbol field, SyntaxNode near, Removal removal) =>
        field.ContainingType.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()).Any(part =>
            Directives.DisabledCodeMentions(part, part.Span, [field.Name])
            || part.DescendantNodes(descendIntoTrivia: true)
                .OfType<IdentifierNameSyntax>()
                .Any(name => name.Identifier.ValueText == field.Name && (name.SyntaxTree != near.SyntaxTree || removal.Remains(name))));
}
