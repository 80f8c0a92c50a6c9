using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>How a name must be used to run the member that it may stand for, and what that member does.</summary>
[Flags]
internal enum Usage
{
    None = 0,
    Called = 1 << 0,
    Read = 1 << 1,
    Written = 1 << 2,
    Constructed = 1 << 3,
    Opens = 1 << 4,
    Closes = 1 << 5,
}

/// <summary>Tells from syntax alone which members are worth binding to see whether they are helpers.</summary>
internal sealed class Mentions
{
    private readonly Dictionary<string, Usage> _usages = [];

    public void Add(string name, Usage usage) => _usages[name] = UsageOf(name) | usage;

    /// <summary>Whether a use of a half or a helper may leave the member around it unbalanced.</summary>
    public bool MayMatter(SyntaxToken name, SyntaxNode member)
    {
        if (name.Parent is not SimpleNameSyntax simple)
            return false;
        SyntaxNode use = simple.Qualified();
        Usage usage = UsageOf(name.ValueText);
        if (!Fits(usage, use, member))
            return false;

        SyntaxNode? statement = use.Ancestors().FirstOrDefault(node => node is StatementSyntax or ArrowExpressionClauseSyntax);
        if ((usage & (Usage.Opens | Usage.Closes)) == 0)
            return statement is ReturnStatementSyntax or ArrowExpressionClauseSyntax;
        return !IsResourceOfUsing(use, statement) && !IsInNeatPair(use, statement);
    }

    public bool OnlyOpens(SyntaxToken name) => (UsageOf(name.ValueText) & (Usage.Opens | Usage.Closes)) == Usage.Opens;

    private Usage UsageOf(string? name) => name is not null && _usages.TryGetValue(name, out Usage usage) ? usage : Usage.None;

    private static bool Fits(Usage usage, SyntaxNode use, SyntaxNode member) => use.Parent switch
    {
        _ when (usage & Usage.Read) != 0 => true,
        InvocationExpressionSyntax => (usage & Usage.Called) != 0,
        AssignmentExpressionSyntax assignment when assignment.Left == use => (usage & Usage.Written) != 0,
        ObjectCreationExpressionSyntax => (usage & Usage.Constructed) != 0,
        _ => (usage & Usage.Constructed) != 0 && member.DescendantNodes().Any(node => node is ImplicitObjectCreationExpressionSyntax),
    };

    /// <summary>Whether the use is all that a <c>using</c> is given, which then closes what it opens.</summary>
    private bool IsResourceOfUsing(SyntaxNode use, SyntaxNode? statement) =>
        statement is UsingStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 }
        && (UsageOf(use.GetLastToken().ValueText) & Usage.Closes) == 0
        && !use.Ancestors().TakeWhile(node => node != statement).Any(node => node is ArgumentSyntax);

    /// <summary>Whether it is a half of <c>x.Open(); try { … } finally { x.Close(); }</c>.</summary>
    private bool IsInNeatPair(SyntaxNode use, SyntaxNode? statement)
    {
        if (statement is null || CallIn(statement)?.Expression != use)
            return false;
        if (statement.NextStatement() is TryStatementSyntax { Finally.Block.Statements: [var close, ..] } && ArePair(statement, close))
            return true;
        return statement.Parent is BlockSyntax { Parent: FinallyClauseSyntax { Parent: TryStatementSyntax attempt } } block
            && block.Statements[0] == statement
            && ArePair(attempt.PreviousStatement(), statement);
    }

    private bool ArePair(SyntaxNode? first, SyntaxNode second)
    {
        if (CallIn(first) is not { } open || CallIn(second) is not { } close)
            return false;
        bool hasRoles = (UsageOf(open.Expression.GetLastToken().ValueText) & (Usage.Opens | Usage.Closes)) == Usage.Opens
            && (UsageOf(close.Expression.GetLastToken().ValueText) & (Usage.Opens | Usage.Closes)) == Usage.Closes;
        return hasRoles
            && AreSame((open.Expression as MemberAccessExpressionSyntax)?.Expression, (close.Expression as MemberAccessExpressionSyntax)?.Expression)
            && close.ArgumentList.Arguments.Count <= open.ArgumentList.Arguments.Count
            && close.ArgumentList.Arguments.Zip(open.ArgumentList.Arguments, AreSame).All(same => same);
    }

    private static bool AreSame(SyntaxNode? first, SyntaxNode? second) =>
        first is null || second is null ? first == second : first.IsEquivalentTo(second, topLevel: false);

    private static InvocationExpressionSyntax? CallIn(SyntaxNode? statement)
    {
        ExpressionSyntax? expression = (statement as ExpressionStatementSyntax)?.Expression;
        var call = ((expression as AwaitExpressionSyntax)?.Expression ?? expression) as InvocationExpressionSyntax;
        return call?.Expression is MemberAccessExpressionSyntax { Name.Identifier.Text: "ConfigureAwait" } adapter
            ? adapter.Expression as InvocationExpressionSyntax
            : call;
    }
}
