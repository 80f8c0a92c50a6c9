using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>
/// Tells from syntax that a member is not there to open a pair for its callers. Its summary then matters only to a caller
/// that has a pair of its own, and can wait until one asks.
/// </summary>
internal static class Postponing
{
    /// <summary>A method that is there to open or close is shorter than this.</summary>
    private const int MostStatements = 40;

    /// <summary>The same where it only waits for, or only releases, a semaphore that may be a signal.</summary>
    private const int MostStatementsAroundSignal = 8;

    public static bool Suits(Candidate candidate) =>
        !candidate.Uses.TrueForAll(use => use.IsInexact)
        && (IsLong(candidate.Declaration, MayBeSignalling(candidate) ? MostStatementsAroundSignal : MostStatements)
            || Mentions.ByReceiver(candidate.Uses).All(uses => EndsClosed([.. uses], candidate.Declaration)));

    private static bool MayBeSignalling(Candidate candidate) =>
        candidate.Declaration is not ConstructorDeclarationSyntax
        && candidate.Uses.TrueForAll(use => use.MayBeSignal && use.Half == candidate.Uses[0].Half);

    private static bool IsLong(SyntaxNode member, int most) => member.DescendantNodes(outer => outer is not ExpressionSyntax)
        .Where(node => node is StatementSyntax and not BlockSyntax)
        .Skip(most)
        .Any();

    /// <summary>Whether its main path closes what it opens, and no caller could tell another path from that one.</summary>
    private static bool EndsClosed(Use[] uses, SyntaxNode member)
    {
        int opens = uses.Count(use => use.Half == Usage.Opens), closes = uses.Count(use => use.Half == Usage.Closes);
        if (uses[0].Half != Usage.Opens || uses[^1].Half != Usage.Closes || closes < opens)
            return false;

        bool Closes(SyntaxNode branch) => Array.Exists(uses, use => use.Half == Usage.Closes && branch.Contains(use.Name));

        SimpleNameSyntax open = uses[0].Name;
        SyntaxNode[] around = [.. uses[^1].Name.Ancestors().TakeWhile(outer => !outer.Contains(open))];
        bool isOnMainPath = Array.TrueForAll(around, outer => outer switch
        {
            IfStatementSyntax { Else: null } choice => IsSetBy(open, choice.Condition),
            IfStatementSyntax choice => Closes(choice.Statement) && Closes(choice.Else),
            StatementSyntax => outer is ExpressionStatementSyntax or BlockSyntax or TryStatementSyntax or LockStatementSyntax,
            _ => outer is not (CatchClauseSyntax or AnonymousFunctionExpressionSyntax),
        });
        return isOnMainPath && (around.Any(outer => outer is FinallyClauseSyntax) || TellsNothing(member));
    }

    /// <summary>Whether a condition is a flag that the open sets, or the statement below it, and nothing else.</summary>
    private static bool IsSetBy(SimpleNameSyntax open, ExpressionSyntax condition)
    {
        if (condition is not IdentifierNameSyntax { Identifier.ValueText: var flag }
            || open.FirstAncestorOrSelf<StatementSyntax>() is not { } start)
        {
            return false;
        }

        SyntaxNode[] others =
        [
            .. from token in new NameIndex([flag]).TokensIn(open.CodeAround()!, CancellationToken.None)
               where token.Parent is IdentifierNameSyntax && token.SpanStart >= start.SpanStart && token.SpanStart < condition.SpanStart
               select token.Parent,
        ];
        SyntaxNode? below = start.NextStatement() as ExpressionStatementSyntax;
        return others.Length > 0 && others.All(use => start.Contains(use) || below?.Contains(use) == true);
    }

    private static bool TellsNothing(SyntaxNode member) =>
        member is MethodDeclarationSyntax method
        && HasNoResult(method.ReturnType)
        && !method.ParameterList.Parameters.Any(MayTellPathsApart);

    private static bool HasNoResult(TypeSyntax type) =>
        IsKeyword(type, SyntaxKind.VoidKeyword) || type is IdentifierNameSyntax { Identifier.ValueText: "Task" };

    private static bool MayTellPathsApart(ParameterSyntax parameter) =>
        parameter.Modifiers.Count > 0 || IsKeyword(parameter.Type, SyntaxKind.BoolKeyword);

    private static bool IsKeyword(TypeSyntax? type, SyntaxKind keyword) =>
        type is PredefinedTypeSyntax named && named.Keyword.IsKind(keyword);
}
