using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds from words, syntax and declarations what some code may run. It serves one thread.</summary>
internal sealed class LinkReader(Sketches sketches, SyntaxNode code, CancellationToken cancel)
{
    private static readonly int ForEach = Word.HashOf("foreach"), New = Word.HashOf("new");

    /// <summary>The commonest words before a <c>(</c> that name no local function.</summary>
    private static readonly HashSet<int> Keywords =
    [
        .. "if for while switch using lock catch return typeof nameof sizeof default new base this else try"
            .Split(' ').Select(Word.HashOf),
    ];

    private readonly Outline _outline = new(LockNames.MemberAround(code), sketches.Analysis.Types, cancel) { IsHasty = true };
    private readonly List<Link> _links = [];

    private DeclaredTypes Types => sketches.Analysis.Types;

    private Runnables Runnables => sketches.Runnables;

    public Link[] Read(TextSpan span)
    {
        Words words = Words.Of(code.SyntaxTree, cancel);
        SyntaxNode near = code;
        bool hasIndexers = Runnables.MayRunIndexer;
        for ((int index, int end) = words.In(span); index < end; index++)
        {
            bool mayRun = Runnables.MayRun(words, index) || MayCallLocalFunction(words, index);
            bool isIndexed = hasIndexers && words.Precedes(index, Gap.Bracket);
            if (!(mayRun || isIndexed || words[index] == ForEach) || words.TokenAt(index, near).Parent is not { } node)
                continue;
            near = node;
            if (node is ForEachStatementSyntax loop && words[index] == ForEach && IsRun(node))
                AddMembers(loop, loop.Expression, WellKnownMemberNames.GetEnumeratorMethodName);
            if (node is not (SimpleNameSyntax or InstanceExpressionSyntax) || !IsRun(node))
                continue;
            if (mayRun && node is SimpleNameSyntax name)
                ReadName(name);
            if (isIndexed && ((node as SimpleNameSyntax)?.Qualified() ?? node).Parent is ElementAccessExpressionSyntax element)
                AddMembers(element, element.Expression, WellKnownMemberNames.Indexer);
        }

        return [.. _links];
    }

    private static bool MayCallLocalFunction(Words words, int index) =>
        words.Precedes(index, Gap.Call)
        && (!words.Follows(index, Gap.Dot) || words.Follows(index, Gap.Comment))
        && (index == 0 || words[index - 1] != New)
        && !Keywords.Contains(words[index]);

    private static bool Takes(Declared method, InvocationExpressionSyntax? call) => call is null
        || method.Takes(call.ArgumentList.Arguments.Count)
        || (method.IsExtension && method.Takes(call.ArgumentList.Arguments.Count + 1));

    private static LocalFunctionStatementSyntax? LocalFunction(SimpleNameSyntax name)
    {
        for (SyntaxNode? outer = name.Parent; outer is not null && !outer.HasCode(); outer = outer.Parent)
        {
            SyntaxList<StatementSyntax>? beside = (outer as BlockSyntax)?.Statements ?? (outer as SwitchSectionSyntax)?.Statements;
            foreach (StatementSyntax statement in beside ?? default)
            {
                if (statement is LocalFunctionStatementSyntax function && function.Identifier.ValueText == name.Identifier.ValueText)
                    return function;
            }
        }

        return null;
    }

    private bool MayExtend(Declared extension, ITypeSymbol receiver) =>
        Types.WrittenIn(extension, extension.Parameters[0].Type, isHasty: true) is not INamedTypeSymbol extended
        || receiver.IsKindOf(extended);

    /// <summary>Whether a node is code that runs with the rest, and no part of a type or of a delegate that is kept.</summary>
    private bool IsRun(SyntaxNode node)
    {
        for (SyntaxNode? outer = node.Parent; outer is not null && outer != code; outer = outer.Parent)
        {
            switch ((SyntaxKind)outer.RawKind)
            {
                case SyntaxKind.TypeArgumentList or SyntaxKind.AttributeList or SyntaxKind.ParameterList or SyntaxKind.ThrowStatement:
                    return false;
                case SyntaxKind.SimpleLambdaExpression or SyntaxKind.ParenthesizedLambdaExpression or SyntaxKind.AnonymousMethodExpression
                    when Lambdas.IsKept(outer) || !MayRunItsDelegates(Lambdas.CallGiven(outer)):
                    return false;
            }
        }

        return true;
    }

    private bool MayRunItsDelegates(InvocationExpressionSyntax? call)
    {
        if (call?.Expression.LastName() is not { Identifier.ValueText: var word } name
            || !Runnables.Has(word)
            || _outline.ReceiverOf(name) is not { } receiver)
        {
            return true;
        }

        Declared[] methods = Types.MembersOf(receiver, word);
        return methods.Length == 0 || methods.Any(sketches.MayRunItsDelegates);
    }

    private void ReadName(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        SyntaxNode use = name.Qualified();
        if (use.Parent is ObjectCreationExpressionSyntax creation)
        {
            AddConstructors(creation);
            return;
        }

        var call = use.Parent as InvocationExpressionSyntax;
        if (use is QualifiedNameSyntax || (call is null && !Runnables.MayRunUncalled(word, use)))
            return;
        ITypeSymbol? receiver = Runnables.Has(word) ? _outline.ReceiverOf(name) : null;
        if (use == name && receiver is null)
        {
            if (call is not null && LocalFunction(name) is { } function)
                _links.Add(new(sketches.Of(function), Budget.WithinType, call));
            return;
        }

        foreach (Declared member in MembersNamed(word, receiver, isCalled: call is not null))
            AddMember(use, member, receiver, call);
    }

    private IEnumerable<Declared> MembersNamed(string word, ITypeSymbol? receiver, bool isCalled)
    {
        if (receiver is null)
            return Runnables.Named(word);
        if (!Types.Sources.Owns(receiver) || Types.OwnerOf(receiver, word) is not { } owner)
            return isCalled ? Runnables.Extensions(word).Where(method => MayExtend(method, receiver)) : [];
        Declared[] nearest = Types.DeclaredIn(owner, word);
        bool mayHaveOverloads = nearest is [{ Kind: SyntaxKind.MethodDeclaration or SyntaxKind.IndexerDeclaration }, ..];
        return mayHaveOverloads ? Types.MembersOf(receiver, word) : nearest;
    }

    private void AddConstructors(ObjectCreationExpressionSyntax creation)
    {
        if (_outline.TypeOf(creation) is not INamedTypeSymbol type || !Types.Sources.Owns(type))
            return;
        foreach (Declared constructor in Types.DeclaredIn(type, type.Name))
        {
            if (!constructor.Has(SyntaxKind.StaticKeyword) && constructor.Takes(creation.ArgumentList?.Arguments.Count ?? 0))
                Add(constructor, ofSetter: false, null);
        }
    }

    private void AddMembers(SyntaxNode use, ExpressionSyntax instance, string name)
    {
        if (!Runnables.Has(name) || _outline.TypeOf(instance) is not { } receiver)
            return;
        foreach (Declared member in MembersNamed(name, receiver, isCalled: false))
            AddMember(use, member, receiver, null);
    }

    private void AddMember(SyntaxNode use, Declared member, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        if (member.Syntax is BaseMethodDeclarationSyntax)
        {
            bool isOnlyStored = call is null && use.Parent is AssignmentExpressionSyntax;
            if (member.Kind == SyntaxKind.MethodDeclaration && Takes(member, call) && !isOnlyStored)
                AddTargets(use, member, ofSetter: false, receiver, call);
            return;
        }

        bool isProperty = member.Kind is SyntaxKind.PropertyDeclaration or SyntaxKind.IndexerDeclaration;
        bool isAssigned = use.Parent is AssignmentExpressionSyntax assignment && assignment.Left == use;
        bool isStepped = use.Parent is PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax;
        if (isProperty && !(isAssigned && use.Parent.IsKind(SyntaxKind.SimpleAssignmentExpression)))
            AddTargets(use, member, ofSetter: false, receiver, null);
        if (isProperty && (isAssigned || isStepped))
            AddTargets(use, member, ofSetter: true, receiver, null);
        if (!Lambdas.IsInvoked(use) || !(member.IsEvent || Types.Project.MayBeDelegate(member.Type)))
            return;
        foreach (Handler handler in sketches.HandlersOf(member, cancel))
            _links.Add(new(sketches.Of(handler.Code), Budget.CostOf(_outline.Type, handler.Type), null));
    }

    private void AddTargets(SyntaxNode use, Declared callee, bool ofSetter, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        if (!callee.IsOverridable || use is MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax })
        {
            Add(callee, ofSetter, call);
            return;
        }

        ITypeSymbol? upper = (receiver as INamedTypeSymbol)?.OriginalDefinition ?? Types.SymbolOf(callee.Owner);
        foreach (Declared target in upper is null ? [] : sketches.Implementations(callee, upper))
            Add(target, ofSetter, call);
    }

    private void Add(Declared target, bool ofSetter, InvocationExpressionSyntax? call)
    {
        if (target.Code(ofSetter) is { } run)
            _links.Add(new(sketches.Of(run), Budget.CostOf(_outline.Type, target.Owner), call) { IsExtension = target.IsExtension });
    }
}
