using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>
/// Finds the names in one member that are used like a pair. It visits only statements, and
/// enters an expression only where a lambda can be. It chooses what to look at, and decides nothing.
/// </summary>
internal struct Clues
{
    private const int MostRemembered = 64;

    private SyntaxNode _member;
    private Locals? _locals;
    private List<(string Local, SimpleNameSyntax Source)>? _copies;
    private List<(SimpleNameSyntax Target, bool Value)>? _flags;
    private List<SimpleNameSyntax>? _opens;
    private List<string>? _booleans;
    private HashSet<string>? _found;

    /// <summary>
    /// The members that are saved and written back, set and reset, or called before a method of a matching name.
    /// </summary>
    public static HashSet<string>? In(SyntaxNode member)
    {
        Clues clues = new() { _member = member };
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
            if (child.AsNode()
                is StatementSyntax or SwitchSectionSyntax or CatchClauseSyntax or FinallyClauseSyntax or GlobalStatementSyntax)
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
                Remember(_copies ??= [], (local.Identifier.ValueText, source));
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
        RuntimeHelpers.EnsureSufficientExecutionStack();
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
        if (call.Expression.LastName() is not { Identifier.ValueText: var name } callee)
            return call.Expression;
        for (int i = (_opens?.Count ?? 0) - 1; i >= 0; i--)
        {
            string open = _opens![i].Identifier.ValueText;
            if (open == name && call.Parent?.Parent?.Parent is FinallyClauseSyntax)
                (_found ??= []).Add(name);
            if (!Verbs.Match(open, name))
                continue;
            Note(_opens[i], call);
            break;
        }

        if (Verbs.MayOpen(name))
            Remember(_opens ??= [], callee);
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
            NoteWriteBack(target, local.Identifier.ValueText);
        if (assignment.Left == target && value.LastName() is { } source)
            Remember(_copies ??= [], (target.Identifier.ValueText, source));
        return value;
    }

    private void NoteFlag(SimpleNameSyntax target, bool value)
    {
        string name = target.Identifier.ValueText;
        if (target.Parent is AssignmentExpressionSyntax && _booleans?.Contains(name) == true)
            return;
        for (int i = (_flags?.Count ?? 0) - 1; i >= 0; i--)
        {
            if (_flags![i].Value != value
                && _flags[i].Target.Identifier.ValueText == name
                && IsOnWayFrom(_flags[i].Target, target))
                Note(_flags[i].Target, target);
        }

        Remember(_flags ??= [], (target, value));
    }

    private void NoteWriteBack(SimpleNameSyntax target, string local)
    {
        for (int i = 0; i < _copies?.Count; i++)
        {
            if (_copies[i].Local == local && _copies[i].Source.Identifier.ValueText == target.Identifier.ValueText)
                Note(_copies[i].Source, target);
        }
    }

    private void Note(SimpleNameSyntax open, SyntaxNode close)
    {
        if (!IsTextbook(open, close) && !IsLocal(open))
            (_found ??= []).Add(open.Identifier.ValueText);
    }

    private bool IsLocal(SimpleNameSyntax name) =>
        name.Parent is not InvocationExpressionSyntax
        && Outline.LeftOf(name) is null
        && (_locals ??= new(_member, Words.Of(_member.SyntaxTree, CancellationToken.None))).Named(name) is not null;

    /// <summary>Whether the close is in the <c>finally</c> of a <c>try</c> that no jump after the open can miss.</summary>
    public static bool IsTextbook(SyntaxNode open, SyntaxNode close)
    {
        if (close.FirstAncestorOrSelf<FinallyClauseSyntax>() is not { Parent: { } attempt } cleanUp || cleanUp.Contains(open))
            return false;
        StatementSyntax? next = open.FirstAncestorOrSelf<StatementSyntax>();
        while (next is ExpressionStatementSyntax or LocalDeclarationStatementSyntax)
            next = next.NextStatement();
        return next == attempt || attempt.Contains(open);
    }

    /// <summary>The two branches of <c>if (on) _shown = true; else _shown = false;</c> are no open and close.</summary>
    private static bool IsOnWayFrom(SyntaxNode open, SyntaxNode close) =>
        close.Ancestors().FirstOrDefault(outer => outer.FullSpan.Contains(open.FullSpan))
            is not (IfStatementSyntax or SwitchStatementSyntax);

    /// <summary>
    /// Each statement is compared with those above it, so a generated method of thousands must not keep them all.
    /// </summary>
    private static void Remember<T>(List<T> list, T item)
    {
        if (list.Count == MostRemembered)
            list.RemoveAt(MostRemembered / 2);
        list.Add(item);
    }

    private static bool? TruthOf(ExpressionSyntax value) => (SyntaxKind)value.RawKind switch
    {
        SyntaxKind.TrueLiteralExpression => true,
        SyntaxKind.FalseLiteralExpression => false,
        _ => null,
    };
}
