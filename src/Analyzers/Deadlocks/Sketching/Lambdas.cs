using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells from syntax which delegates are only kept for later, so that no search need look into them.</summary>
internal static class Lambdas
{
    /// <summary>Where a method invokes one of some parameters, or passes it to a call that may. In order.</summary>
    public static IEnumerable<int> RunsIn(SyntaxNode method, string[] delegates) =>
        from word in new NameIndex(delegates).TokensIn(method, CancellationToken.None)
        let name = word.Parent as IdentifierNameSyntax
        where name is not null && (IsInvoked(name) || CallGiven(name) is not null) && !name.Ancestors().Any(IsKept)
        select name.SpanStart;

    public static bool IsKept(SyntaxNode node) =>
        node is AnonymousFunctionExpressionSyntax { Parent: not EqualsValueClauseSyntax } lambda && CallGiven(lambda) is null;

    /// <summary>Whether a use of a delegate invokes it, or copies it to a local.</summary>
    public static bool IsInvoked(SyntaxNode use) => use.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText == WellKnownMemberNames.DelegateInvokeName,
        PostfixUnaryExpressionSyntax { Parent: InvocationExpressionSyntax or MemberAccessExpressionSyntax } => true,
        var other => other is InvocationExpressionSyntax or ConditionalAccessExpressionSyntax or EqualsValueClauseSyntax,
    };

    /// <summary>The call that a delegate is an argument of, unless that plainly queues it.</summary>
    public static InvocationExpressionSyntax? CallGiven(SyntaxNode function)
    {
        while (function.Parent is ParenthesizedExpressionSyntax or CastExpressionSyntax)
            function = function.Parent;
        if (function.Parent?.Parent?.Parent is not InvocationExpressionSyntax call || !function.Parent.IsKind(SyntaxKind.Argument))
            return null;
        bool isQueued = call.Parent is ExpressionStatementSyntax
            && call.Expression is MemberAccessExpressionSyntax { Expression: var receiver }
            && receiver.LastName()?.Identifier.ValueText is "Task" or "Factory" or "ThreadPool";
        return isQueued ? null : call;
    }
}
