using System.Runtime.CompilerServices;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// A scope can stand in for a mask only if the mask is used up before the scope ends. One that is kept for later,
/// or handed to work that runs later, would reach its allocation full and with no scope around it.
/// </summary>
internal sealed class MaskLifetime(FixContext context)
{
    private readonly HashSet<ISymbol> _followed = new(SymbolEqualityComparer.Default);

    private enum Fate
    {
        Unused,

        /// <summary>Stored, returned or tested, which a scope does not reach unless the mask is also applied.</summary>
        Kept,
        Applied,
        Deferred,
    }

    public static bool EndsWithCall(FixContext context) =>
        context.Node.FirstAncestorOrSelf<ArgumentSyntax>() is not { } argument || new MaskLifetime(context).FateOf(argument, context.Model) is Fate.Unused or Fate.Applied;

    private Fate FateOf(ArgumentSyntax argument, SemanticModel model)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // Asked for the argument itself, the model has no answer if that is in parentheses.
        if (argument.Parent?.Parent is not { } caller || model.GetOperation(caller, context.Cancellation) is not { } call
            || call.Children.OfType<IArgumentOperation>().FirstOrDefault(passed => argument.Span.Contains(passed.Value.Syntax.Span)) is not { Parameter: { } parameter })
        {
            return Fate.Kept;
        }
        if (parameter.Type.SpecialType == SpecialType.System_Object && parameter.DeclaringSyntaxReferences.IsEmpty)
            return Fate.Unused;
        if (!RuntimeApi.IsType(parameter.Type is INamedTypeSymbol { TypeArguments: [var nullable] } ? nullable : parameter.Type, "Gfp"))
            return Fate.Kept;
        if (IsLazy(call, parameter.ContainingSymbol))
            return Fate.Deferred;

        ISymbol callee = (parameter.ContainingSymbol as IMethodSymbol)?.PartialImplementationPart ?? parameter.ContainingSymbol;
        SyntaxNode? declaration = callee.OriginalDefinition.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation);
        bool hasBody = declaration is BaseMethodDeclarationSyntax { Body: not null } or BaseMethodDeclarationSyntax { ExpressionBody: not null } or LocalFunctionStatementSyntax;
        if (!hasBody || !model.Compilation.ContainsSyntaxTree(declaration!.SyntaxTree))
            return call is IObjectCreationOperation ? Fate.Deferred : Fate.Applied;

        Fate fate = FateOf(((IMethodSymbol)callee.OriginalDefinition).Parameters[parameter.Ordinal], declaration, keptIsDeferred: call is IObjectCreationOperation);
        return fate != Fate.Deferred && callee.GetAttributes().Any(attribute => RuntimeApi.IsType(attribute.AttributeClass, "IgnoresGfpMaskAttribute")) ? Fate.Applied : fate;
    }

    private Fate FateOf(ISymbol variable, SyntaxNode function, bool keptIsDeferred)
    {
        if (!_followed.Add(variable))
            return Fate.Unused;
        SemanticModel model = context.ModelOf(function.SyntaxTree);
        Fate[] fates = [.. Names.UsesOf(variable, function, model).Where(use => use.Parent is not NameColonSyntax).Select(use => FateOf(use, function, model))];
        return keptIsDeferred && fates.Contains(Fate.Kept) ? Fate.Deferred : fates.DefaultIfEmpty().Max();
    }

    private Fate FateOf(IdentifierNameSyntax use, SyntaxNode function, SemanticModel model)
    {
        if (use.Ancestors().TakeWhile(node => node != function).Any(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax))
            return Fate.Deferred;

        SyntaxNode value = use;
        while (value.Parent is ParenthesizedExpressionSyntax or ConditionalExpressionSyntax || value.Parent?.Kind() is SyntaxKind.BitwiseAndExpression or SyntaxKind.BitwiseOrExpression)
            value = value.Parent;
        return value.Parent switch
        {
            ArgumentSyntax argument => FateOf(argument, model),
            EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declarator } when model.GetDeclaredSymbol(declarator) is { } copy => FateOf(copy, function, keptIsDeferred: false),
            AssignmentExpressionSyntax assignment when assignment.Left == value || model.GetSymbolInfo(assignment.Left).Symbol is IDiscardSymbol => Fate.Unused,
            InterpolationSyntax or MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(ToString) } => Fate.Unused,
            _ => Fate.Kept,
        };
    }

    // A task that is awaited at once is covered, since the scope around an await is a flow scope. So is one that a callee returns to that await.
    private bool IsLazy(IOperation call, ISymbol callee)
    {
        if (callee is IMethodSymbol { IsAsync: true, ReturnsVoid: true } || call.Type?.TypeKind == TypeKind.Delegate)
            return true;
        if (call is not IInvocationOperation { Type: { } result })
            return false;
        if (result.GetMembers("GetAwaiter").Any())
            return !IsAwaited(call) && !(_followed.Count > 0 && call.Parent is IReturnOperation);
        return result is { TypeKind: TypeKind.Interface, Name: "IEnumerable" or "IEnumerator" or "IAsyncEnumerable" or "IAsyncEnumerator" } or { Name: "Lazy" };
    }

    private static bool IsAwaited(IOperation call) =>
        (call.Parent is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" } configured ? configured.Parent : call.Parent) is IAwaitOperation;
}
