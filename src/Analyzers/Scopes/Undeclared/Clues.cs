using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Finds the names in one member that are used like a pair. Every member is read, so this visits only statements, and
/// enters an expression only where a lambda can be. It chooses what to look at, and decides nothing.
/// </summary>
internal struct Clues
{
    private List<(SyntaxToken Local, SimpleNameSyntax Source)>? _copies;
    private List<(string Name, bool Value)>? _flags;
    private List<string>? _opens, _booleans;
    private HashSet<string>? _found;

    /// <summary>The members that are saved and written back, set and reset, called before a method of a matching name, or named like a pool's.</summary>
    public static HashSet<string>? In(SyntaxNode member)
    {
        Clues clues = default;
        clues.Visit(member switch
        {
            BaseMethodDeclarationSyntax method => (SyntaxNode?)method.Body ?? method.ExpressionBody?.Expression,
            AccessorDeclarationSyntax accessor => (SyntaxNode?)accessor.Body ?? accessor.ExpressionBody?.Expression,
            ArrowExpressionClauseSyntax arrow => arrow.Expression,
            EqualsValueClauseSyntax initializer => initializer.Value,
            _ => member,
        });
        return clues._found;
    }

    private void Visit(SyntaxNode? node)
    {
        switch ((SyntaxKind)(node?.RawKind ?? 0))
        {
            case SyntaxKind.Block:
                VisitAll(((BlockSyntax)node!).Statements);
                break;
            case SyntaxKind.ExpressionStatement:
                VisitExpression(((ExpressionStatementSyntax)node!).Expression);
                break;
            case SyntaxKind.LocalDeclarationStatement:
                VisitDeclaration(((LocalDeclarationStatementSyntax)node!).Declaration);
                break;
            case SyntaxKind.ReturnStatement:
                VisitExpression(((ReturnStatementSyntax)node!).Expression);
                break;
            case SyntaxKind.None or SyntaxKind.ThrowStatement or SyntaxKind.BreakStatement:
                break;
            default:
                VisitOther(node!);
                break;
        }
    }

    private void VisitAll(SyntaxList<StatementSyntax> statements)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (StatementSyntax statement in statements)
            Visit(statement);
    }

    private void VisitOther(SyntaxNode node)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (node is ExpressionSyntax expression)
        {
            VisitExpression(expression);
            return;
        }

        // A chain of "else if" can be longer than a stack is deep.
        SyntaxNode? rest = node;
        for (; rest is IfStatementSyntax choice; rest = choice.Else?.Statement)
            Visit(choice.Statement);
        if (rest != node)
        {
            Visit(rest);
            return;
        }

        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
        {
            if (child.AsNode() is StatementSyntax or SwitchSectionSyntax or CatchClauseSyntax or FinallyClauseSyntax or GlobalStatementSyntax)
                Visit(child.AsNode());
        }
    }

    private void VisitDeclaration(VariableDeclarationSyntax declaration)
    {
        foreach (VariableDeclaratorSyntax local in declaration.Variables)
        {
            ExpressionSyntax? value = local.Initializer?.Value;
            if (value is null || TruthOf(value) is not null)
                (_booleans ??= []).Add(local.Identifier.ValueText);
            else if (value.LastName() is { } source)
                (_copies ??= []).Add((local.Identifier, source));
            else
                VisitExpression(value);
        }
    }

    private void VisitExpression(ExpressionSyntax? expression)
    {
        while (expression is not null)
        {
            expression = expression switch
            {
                InvocationExpressionSyntax call => VisitCall(call),
                AssignmentExpressionSyntax assignment => VisitAssignment(assignment),
                MemberAccessExpressionSyntax access => access.Expression,
                AwaitExpressionSyntax awaited => awaited.Expression,
                ConditionalAccessExpressionSyntax access => access.WhenNotNull,
                BaseObjectCreationExpressionSyntax { ArgumentList: { } arguments } => VisitArguments(arguments),
                AnonymousFunctionExpressionSyntax lambda => VisitLambda(lambda),
                _ => null,
            };
        }
    }

    private ExpressionSyntax? VisitLambda(AnonymousFunctionExpressionSyntax lambda)
    {
        Visit(lambda.Block);
        return lambda.ExpressionBody;
    }

    private ExpressionSyntax? VisitArguments(ArgumentListSyntax list)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (ArgumentSyntax argument in list.Arguments)
        {
            if (argument.Expression is AnonymousFunctionExpressionSyntax or ObjectCreationExpressionSyntax)
                VisitExpression(argument.Expression);
        }

        return null;
    }

    private ExpressionSyntax VisitCall(InvocationExpressionSyntax call)
    {
        VisitArguments(call.ArgumentList);
        if (call.Expression.LastName()?.Identifier.ValueText is not { } name)
            return call.Expression;
        for (int i = 0; i < _opens?.Count; i++)
        {
            if (Verbs.Match(_opens[i], name))
                (_found ??= []).Add(_opens[i]);
        }

        if (call.Parent is not ExpressionStatementSyntax && Verbs.GivingBack(name) is not null)
            (_found ??= []).Add(name);
        if (!Verbs.MayOpen(name))
            return call.Expression;
        if (!(_opens ??= []).Contains(name))
            _opens.Add(name);
        else if (call.Parent?.Parent?.Parent is FinallyClauseSyntax)
            (_found ??= []).Add(name);
        return call.Expression;
    }

    private ExpressionSyntax VisitAssignment(AssignmentExpressionSyntax assignment)
    {
        ExpressionSyntax value = assignment.Right;
        if (!assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) || assignment.Left.LastName() is not { } target)
            return value;
        if (TruthOf(value) is { } truth)
            NoteFlag(target, truth);
        if (value is IdentifierNameSyntax local)
            NoteWriteBack(target.Identifier.ValueText, local.Identifier.ValueText);
        if (assignment.Left == target && value.LastName() is { } source)
            (_copies ??= []).Add((target.Identifier, source));
        return value;
    }

    private void NoteFlag(SimpleNameSyntax target, bool value)
    {
        string name = target.Identifier.ValueText;
        if (target.Parent is AssignmentExpressionSyntax && _booleans?.Contains(name) == true)
            return;
        if ((_flags ??= []).Contains((name, !value)))
            (_found ??= []).Add(name);
        else
            _flags.Add((name, value));
    }

    private void NoteWriteBack(string target, string local)
    {
        for (int i = 0; i < _copies?.Count; i++)
        {
            if (_copies[i].Local.ValueText == local && _copies[i].Source.Identifier.ValueText == target)
                (_found ??= []).Add(target);
        }
    }

    private static bool? TruthOf(ExpressionSyntax value) => (SyntaxKind)value.RawKind switch
    {
        SyntaxKind.TrueLiteralExpression => true,
        SyntaxKind.FalseLiteralExpression => false,
        _ => null,
    };
}
