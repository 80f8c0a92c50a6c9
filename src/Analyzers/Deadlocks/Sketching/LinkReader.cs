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

    private SourceBodies Sources => sketches.Analysis.Sources;

    private Declarations Declarations => sketches.Declarations;

    public Link[] Read(TextSpan span)
    {
        foreach (SyntaxNode node in code.DescendantNodes(span, MayRunInside))
        {
            switch ((SyntaxKind)node.RawKind)
            {
                case SyntaxKind.IdentifierName or SyntaxKind.GenericName:
                    ReadName((SimpleNameSyntax)node);
                    break;
                case SyntaxKind.ObjectCreationExpression:
                    AddConstructors((ObjectCreationExpressionSyntax)node);
                    break;
                case SyntaxKind.ElementAccessExpression:
                    AddMembers(node, ((ElementAccessExpressionSyntax)node).Expression, WellKnownMemberNames.Indexer);
                    break;
                case SyntaxKind.ForEachStatement:
                    AddMembers(node, ((ForEachStatementSyntax)node).Expression, WellKnownMemberNames.GetEnumeratorMethodName);
                    break;
            }
        }

        return [.. _links];
    }

    private static bool Takes(IMethodSymbol method, InvocationExpressionSyntax? call) => call is null
        || Outline.Takes(method, call.ArgumentList.Arguments.Count)
        || (method.IsExtensionMethod && Outline.Takes(method, call.ArgumentList.Arguments.Count + 1));

    private static bool MayExtend(IMethodSymbol extension, ITypeSymbol receiver) =>
        extension.Parameters[0].Type is not INamedTypeSymbol extended
        || receiver.AndSupertypes().Any(type => type.OriginalDefinition.Is(extended.OriginalDefinition));

    private bool MayRunInside(SyntaxNode node) => (SyntaxKind)node.RawKind switch
    {
        SyntaxKind.GenericName or SyntaxKind.QualifiedName => false,
        SyntaxKind.AttributeList or SyntaxKind.ParameterList or SyntaxKind.ThrowStatement => false,
        SyntaxKind.SimpleLambdaExpression or SyntaxKind.ParenthesizedLambdaExpression or SyntaxKind.AnonymousMethodExpression =>
            node == code || (!Lambdas.IsKept(node) && MayRunItsDelegates(Lambdas.CallGiven(node))),
        _ => true,
    };

    private bool MayRunItsDelegates(InvocationExpressionSyntax? call)
    {
        if (call?.Expression.LastName() is not { } name
            || !Declarations.Has(name.Identifier.ValueText)
            || _outline.ReceiverOf(name) is not { } receiver)
        {
            return true;
        }

        IMethodSymbol[] methods = [.. Outline.MembersOf(receiver, name.Identifier.ValueText).OfType<IMethodSymbol>()];
        return methods.Length == 0 || methods.Any(method => sketches.MayRunItsDelegates(method, cancel));
    }

    private void ReadName(SimpleNameSyntax name)
    {
        string word = name.Identifier.ValueText;
        SyntaxNode use = name.Qualified();
        var call = use.Parent as InvocationExpressionSyntax;
        bool isDeclared = Declarations.Has(word);
        ITypeSymbol? receiver = isDeclared && use == name ? _outline.ReceiverOf(name) : null;
        if (use == name && receiver is null)
        {
            if (call is not null && LocalFunction(word) is { } function)
                _links.Add(new(sketches.Of(function), Budget.WithinType, call));
            return;
        }

        if (!isDeclared || (call is null && !Declarations.MayRunUncalled(word, use, receiver, cancel)))
            return;
        receiver ??= _outline.ReceiverOf(name);
        foreach (ISymbol member in MembersNamed(word, receiver, isCalled: call is not null))
            AddMember(use, member, receiver, call);
    }

    private IEnumerable<ISymbol> MembersNamed(string word, ITypeSymbol? receiver, bool isCalled)
    {
        if (receiver is null)
            return Declarations.Named(word);
        if (Sources.Owns(receiver) && Outline.MemberOf(receiver, word) is { } nearest)
            return nearest is IMethodSymbol or IPropertySymbol { IsIndexer: true } ? Outline.MembersOf(receiver, word) : [nearest];
        return isCalled ? Declarations.Extensions(word).Where(method => MayExtend(method, receiver)) : [];
    }

    private LocalFunctionStatementSyntax? LocalFunction(string name)
    {
        _localFunctions ??= LockNames.MemberAround(code)
            .DescendantNodes(outer => outer is not ExpressionSyntax)
            .OfType<LocalFunctionStatementSyntax>()
            .ToArray();
        return Array.Find(_localFunctions, function => function.Identifier.ValueText == name);
    }

    private void AddConstructors(ObjectCreationExpressionSyntax creation)
    {
        bool mayBeOwn = creation.Type is not SimpleNameSyntax name || Declarations.HasType(name.Identifier.ValueText);
        if (!mayBeOwn || _outline.TypeOf(creation) is not INamedTypeSymbol type || !Sources.Owns(type))
            return;
        foreach (IMethodSymbol constructor in type.InstanceConstructors)
        {
            if (Outline.Takes(constructor, creation.ArgumentList?.Arguments.Count ?? 0))
                Add(constructor.OriginalDefinition, null);
        }
    }

    private void AddMembers(SyntaxNode use, ExpressionSyntax instance, string name)
    {
        if (!Declarations.Has(name) || _outline.TypeOf(instance) is not { } receiver)
            return;
        foreach (ISymbol member in MembersNamed(name, receiver, isCalled: false))
            AddMember(use, member, receiver, null);
    }

    private void AddMember(SyntaxNode use, ISymbol member, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        if (member is IMethodSymbol method)
        {
            if (Takes(method, call) && use.Parent is not AssignmentExpressionSyntax)
                AddTargets(use, method, receiver, call);
            return;
        }

        bool isAssigned = use.Parent is AssignmentExpressionSyntax assignment && assignment.Left == use;
        bool isStepped = use.Parent is PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax;
        bool isRead = !isAssigned || !use.Parent.IsKind(SyntaxKind.SimpleAssignmentExpression);
        if (isRead && member is IPropertySymbol { GetMethod: { } getter })
            AddTargets(use, getter, receiver, null);
        if ((isAssigned || isStepped) && member is IPropertySymbol { SetMethod: { } setter })
            AddTargets(use, setter, receiver, null);
        if (!Lambdas.IsInvoked(use) || !(member is IEventSymbol || member.VariableType()?.TypeKind == TypeKind.Delegate))
            return;
        foreach (Handler handler in sketches.HandlersOf(member, cancel))
            _links.Add(new(sketches.Of(handler.Code), Budget.CostOf(_outline.Type, handler.Type), null));
    }

    private void AddTargets(SyntaxNode use, IMethodSymbol callee, ITypeSymbol? receiver, InvocationExpressionSyntax? call)
    {
        ITypeSymbol type = receiver is INamedTypeSymbol ? receiver : callee.ContainingType;
        if (!callee.IsOverridable() || use is MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax })
            Add(callee.OriginalDefinition, call);
        else if (Sources.Owns(type))
            Array.ForEach(sketches.Implementations(callee, type), target => Add(target, call));
    }

    private void Add(IMethodSymbol target, InvocationExpressionSyntax? call)
    {
        if (sketches.Of(target, cancel) is { } sketch)
            _links.Add(new(sketch, Budget.CostOf(_outline.Type, target), call));
    }
}
