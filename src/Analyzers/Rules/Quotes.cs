using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Rules;

/// <summary>Shows a piece of the user's code in a message.</summary>
internal static class Quotes
{
    private const int Longest = 40;

    public static string Of(SyntaxNode node)
    {
        string text = TextOf(node);
        int end = text.IndexOfAny(['\r', '\n']);
        return IsShort(text) ? text : text.Substring(0, end < 0 ? Longest : Math.Min(end, Longest)) + "…";
    }

    /// <summary>
    /// Names what can throw.
    /// A long expression loses its receiver and its arguments, but never part of the member's name.
    /// </summary>
    public static string OfThrower(SyntaxNode node)
    {
        SyntaxNode called = Called(node);
        string text = called is ObjectCreationExpressionSyntax creation ? $"new {creation.Type}" : TextOf(called);
        return IsShort(text) ? text : called switch
        {
            MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText,
            MemberBindingExpressionSyntax binding => binding.Name.Identifier.ValueText,
            SimpleNameSyntax name => name.Identifier.ValueText,
            ObjectCreationExpressionSyntax => text,
            CastExpressionSyntax cast => $"({cast.Type})",
            _ => Of(called),
        };
    }

    /// <summary>The <c>a.Send</c> of <c>await a.Send(b).ConfigureAwait(false)</c>.</summary>
    private static SyntaxNode Called(SyntaxNode node)
    {
        SyntaxNode inner = (node as AwaitExpressionSyntax)?.Expression ?? node;
        while (inner is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax adapter }
            && adapter.Name.Identifier.Text == "ConfigureAwait")
        {
            inner = adapter.Expression;
        }

        return inner is InvocationExpressionSyntax call ? call.Expression : node;
    }

    private static string TextOf(SyntaxNode node)
    {
        string text = node.ToString();
        bool followsQuestionMark = text.StartsWith(".", StringComparison.Ordinal) && !text.StartsWith("..", StringComparison.Ordinal);
        return followsQuestionMark ? $"{node.FirstAncestorOrSelf<ConditionalAccessExpressionSyntax>()?.Expression}?{text}" : text;
    }

    private static bool IsShort(string text) => text.Length <= Longest && text.IndexOfAny(['\r', '\n']) < 0;
}
