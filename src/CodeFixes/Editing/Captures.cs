using System.Runtime.CompilerServices;

namespace GfpScopes.CodeFixes.Editing;

/// <summary>A local that a lambda captures can be shared between threads, just as a field can.</summary>
internal static class Captures
{
    private static readonly ConditionalWeakTable<SyntaxNode, ILookup<string, SyntaxNode>> s_namesInFunctions = new();

    /// <param name="variable">A local or a parameter.</param>
    /// <param name="use">One place that names it.</param>
    public static bool IsShared(ISymbol variable, SyntaxNode use)
    {
        if (variable.Locations.FirstOrDefault() is not { IsInSource: true } declared)
            return false;

        // A primary constructor's parameter is declared outside the member.
        SyntaxNode member = Syntax.MemberOf(use);
        if (declared.SourceTree != member.SyntaxTree || !member.Span.Contains(declared.SourceSpan))
            return true;
        return s_namesInFunctions.GetValue(member, FunctionsByName)[variable.Name]
            .Any(function => !function.Span.Contains(declared.SourceSpan));
    }

    private static ILookup<string, SyntaxNode> FunctionsByName(SyntaxNode member) =>
        member.DescendantNodes(node => !Syntax.IsFunction(node)).Where(Syntax.IsFunction)
            .SelectMany(function => function.DescendantNodes().OfType<IdentifierNameSyntax>())
            .ToLookup(name => name.Identifier.ValueText, name => Syntax.FunctionOf(name)!);
}
