using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Finds from syntax and declarations what some code may run. It serves one thread.</summary>
internal sealed class LinkReader(Sketches sketches, SyntaxNode code, CancellationToken cancel)
{
    private readonly Outline _outline = new(LockNames.MemberAround(code), sketches.Declarations.Types, cancel) { IsHasty = true };
    private readonly List<Link> _links = [];
    private LocalFunctionStatementSyntax[]? _localFunctions;

    private ScopeAnalysis Analysis => sketches.Analysis;

    private Declarations Declarations => sketches.Declarations;

    public Link[] Read(TextSpan span)
    {
        foreach (SyntaxNode node in code.DescendantNodes(span, MayRunInside))
        {
            if (node is SimpleNameSyntax name)
                ReadName(name);
            else if (node is ObjectCreationExpressionSyntax creation)
                AddConstructors(creation);
            else if (node is ElementAccessExpressionSyntax element)
                AddMembers(element, element.Expression, WellKnownMemberNames.Indexer);
            else if (node is ForEachStatementSyntax loop)
                AddMembers(loop.Expression, loop.Expression, WellKnownMemberNames.GetEnumeratorMethodName);
        }

        return [.. _links];
    }

    private static bool Takes(IMethodSymbol method, InvocationExpressionSyntax? call) => call is null
        || Outline.Takes(method, call.ArgumentList.Arguments.Count)
        || (method.IsExtensionMethod && Outline.Takes(method, call.ArgumentList.Arguments.Count + 1));

    private void ReadName(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        SyntaxNode use = name.Qualified();
        var call = use.Parent as InvocationExpressionSyntax;
        if (call is not null && use == name && !IsOwnMember(word) && LocalFunction(word) is { } function)
        {
            _links.Add(new(sketches.Of(function), Budget.WithinType, call));
            return;
        }

        if (call is null ? !Declarations.MayRunUncalled(word, use, cancel) : !Declarations.Has(word))
            return;
        ITypeSymbol? receiver = _outline.ReceiverOf(name);
        ISymbol[] members = receiver is not null ? [.. Outline.MembersOf(receiver, word)] : use == name ? [] : Declarations.Named(word);
        if (call is not null && use != name && receiver is not null && members.Length == 0)
            members = [.. Declarations.Extensions(word).Where(method => MayExtend(method, receiver))];
        foreach (ISymbol member in members)
            AddMember(use, member, receiver, call);
    }

    private bool MayRunInside(SyntaxNode node) => node switch
    {
        TypeSyntax or AttributeListSyntax or ParameterListSyntax or ThrowStatementSyntax => false,
        AnonymousFunctionExpressionSyntax => node == code || (!Lambdas.IsKept(node) && MayRunItsDelegates(Lambdas.CallGiven(node))),
        _ => true,
    };

    private bool MayRunItsDelegates(InvocationExpressionSyntax? call)
    {
        if (call?.Expression.LastName() is not { } name || !Declarations.Has(name.Identifier.ValueText) || _outline.ReceiverOf(name) is not { } receiver)
            return true;
        IMethodSymbol[] methods = [.. Outline.MembersOf(receiver, name.Identifier.ValueText).OfType<IMethodSymbol>()];
        return methods.Length == 0 || methods.Any(method => sketches.MayRunItsDelegates(method, cancel));
    }

    private static bool MayExtend(IMethodSymbol extension, ITypeSymbol receiver) =>
        extension.Parameters[0].Type is not INamedTypeSymbol extended
        || receiver.AndSupertypes().Any(type => type.OriginalDefinition.Is(extended.OriginalDefinition));

    private bool IsOwnMember(string name) => _outline.Type?.GetMembers(name).IsEmpty == false;

    private LocalFunctionStatementSyntax? LocalFunction(string name)
    {
        _localFunctions ??=
            [.. LockNames.MemberAround(code).DescendantNodes(outer => outer is not ExpressionSyntax).OfType<LocalFunctionStatementSyntax>()];
        return Array.Find(_localFunctions, function => function.Identifier.ValueText == name);
    }

    private void AddConstructors(ObjectCreationExpressionSyntax creation)
    {
        if (creation.Type is SimpleNameSyntax name && !Declarations.HasType(name.Identifier.ValueText))
            return;
        if (_outline.TypeOf(creation) is not INamedTypeSymbol type || !Analysis.Sources.Owns(type))
            return;
        foreach (IMethodSymbol constructor in type.InstanceConstructors)
        {
            if (Outline.Takes(constructor, creation.ArgumentList?.Arguments.Count ?? 0))
                Add(constructor, null);
        }
    }

    private void AddMembers(SyntaxNode use, ExpressionSyntax instance, string name)
    {
        if (!Declarations.Has(name) || _outline.TypeOf(instance) is not { } receiver || !Analysis.Sources.Owns(receiver))
            return;
        foreach (ISymbol member in Outline.MembersOf(receiver, name))
            AddMember(use, member, receiver, null);
    }

    private void AddMember(SyntaxNode use, ISymbol member, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        bool isAssigned = use.Parent is AssignmentExpressionSyntax assignment && assignment.Left == use;
        if (member is IMethodSymbol method && Takes(method, call) && use.Parent is not AssignmentExpressionSyntax)
            AddTargets(use, method, receiver, call);
        if (member is IPropertySymbol { GetMethod: { } getter } && !(isAssigned && use.Parent.IsKind(SyntaxKind.SimpleAssignmentExpression)))
            AddTargets(use, getter, receiver, null);
        if (member is IPropertySymbol { SetMethod: { } setter } && (isAssigned || use.Parent is PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax))
            AddTargets(use, setter, receiver, null);
        if (Lambdas.IsInvoked(use) && (member is IEventSymbol || member.VariableType()?.TypeKind == TypeKind.Delegate))
            _links.AddRange(sketches.HandlersOf(member, cancel).Select(each => new Link(sketches.Of(each.Code), Budget.CostOf(_outline.Type, each.Type), null)));
    }

    private void AddTargets(SyntaxNode use, IMethodSymbol callee, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        bool isVirtual = use is not MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax };
        ITypeSymbol type = receiver is INamedTypeSymbol ? receiver : callee.ContainingType;
        if (!isVirtual || !callee.IsOverridable())
            Add(callee.OriginalDefinition, call);
        else if (Analysis.Sources.Owns(type))
            Array.ForEach(sketches.Implementations(callee, type), target => Add(target, call));
    }

    private void Add(IMethodSymbol target, InvocationExpressionSyntax? call)
    {
        if (sketches.Of(target, cancel) is { } sketch)
            _links.Add(new(sketch, Budget.CostOf(_outline.Type, target), call));
    }
}
