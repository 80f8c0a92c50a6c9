using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Symbols;

internal static class SyntaxExtensions
{
    /// <summary>The next statement in the same list. It is found by position, as scanning for each statement of a long block is quadratic.</summary>
    public static StatementSyntax? NextStatement(this SyntaxNode statement)
    {
        SyntaxNode item = statement.Parent is GlobalStatementSyntax global ? global : statement;
        if (item.Parent is not { } list || list is not (BlockSyntax or SwitchSectionSyntax or CompilationUnitSyntax) || item.FullSpan.End >= list.FullSpan.End)
            return null;
        SyntaxNode? next = list.ChildThatContainsPosition(item.FullSpan.End).AsNode();
        return next as StatementSyntax ?? (next as GlobalStatementSyntax)?.Statement;
    }
}
