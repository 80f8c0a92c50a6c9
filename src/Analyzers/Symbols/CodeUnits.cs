using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

/// <summary>The pieces of code that are bound as one: a member's body, an initializer, or a top-level statement.</summary>
internal static class CodeUnits
{
    public static SyntaxNode? Around(SyntaxNode node) => node.AncestorsAndSelf().LastOrDefault(IsUnit);

    public static IOperation? Bind(SyntaxNode code, SourceBodies sources, CancellationToken cancel) =>
        sources.OperationAt((code as GlobalStatementSyntax)?.Statement ?? code, cancel);

    private static bool IsUnit(SyntaxNode node) => node
        is GlobalStatementSyntax { Parent: CompilationUnitSyntax }
        or PrimaryConstructorBaseTypeSyntax
        or EqualsValueClauseSyntax { Parent: PropertyDeclarationSyntax }
        or EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax { Parent.Parent: BaseFieldDeclarationSyntax } }
        || node.HasCode();
}
