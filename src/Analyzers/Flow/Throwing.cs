using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Flow;

internal enum Ending
{
    Returns,
    Throws,
    EndsProcess,
    LoopsForEver,
}

/// <summary>Tells which operations can throw, and which calls never return.</summary>
/// <param name="sources">For reading callees.</param>
/// <param name="isPairHalf">A pair's own halves count as unable to throw.</param>
/// <param name="cancel">Stops the reading.</param>
internal sealed class Throwing(SourceBodies sources, Throwing.Cache cache, Func<IOperation, bool> isPairHalf, CancellationToken cancel)
{
    private const int MaxDepth = 6;
    // Named only by compilers newer than the one this is built on.
    private const OperationKind FunctionPointerInvocation = (OperationKind)0x78;
    private const string Annotations = "CodeAnalysis";

    /// <summary>The truth of an argument on which its method does not return, as for <c>Debug.Assert</c>.</summary>
    public static bool? StopsIf(IParameterSymbol parameter) => !parameter.Type.IsBoolean()
        ? null
        : parameter.Attribute(Annotations, "DoesNotReturnIfAttribute")?.ConstructorArguments.FirstOrDefault().Value as bool?
            ?? (parameter.ContainingSymbol is { Name: "Assert", ContainingType.Name: "Debug" or "Trace" } ? false : null);

    public static bool AlwaysMayThrow(IOperation operation) => operation switch
    {
        IArrayCreationOperation creation => creation.DimensionSizes.Any(size => !size.ConstantValue.HasValue || !size.IsImplicit),
        _ => operation.Kind is OperationKind.Invalid or FunctionPointerInvocation or OperationKind.DynamicInvocation or OperationKind.DynamicMemberReference
            or OperationKind.DynamicIndexerAccess or OperationKind.DynamicObjectCreation or OperationKind.TypeParameterObjectCreation,
    };

    /// <summary>Whether a call is known not to throw without reading its source.</summary>
    public static bool IsHarmless(IOperation call)
    {
        if (call is IPropertyReferenceOperation { Property.Name: "Count" or "Length" } && !call.IsWritten())
            return true;
        if (call.Callee() is not { ContainingType: { } type } callee)
            return true;
        if (call.IsImplicit && !callee.IsInSource() && IsCompilersOwn(call, type))
            return true;
        return (call is IObjectCreationOperation && type.IsValueType && callee.Parameters.IsEmpty && callee.IsImplicitlyDeclared)
            || type.IsAnonymousType
            || HarmlessMembers.Contains(callee);
    }

    public bool CanThrow(IOperation call) => CanThrow(call, 0);

    public Ending EndingOf(IMethodSymbol callee, bool readSource)
    {
        if (callee is { ContainingType.Name: "Environment", Name: "Exit" or "FailFast" } or { ContainingType.Name: "Debug" or "Trace", Name: "Fail" })
            return Ending.EndsProcess;
        if (!readSource)
            return Ending.Returns;
        callee = callee.OriginalDefinition;
        if (!cache.Endings.TryGetValue(callee, out Ending ending))
            cache.Endings[callee] = ending = FindEnding(callee);
        return ending;
    }

    /// <summary>The calls behind <c>lock</c>, behind interpolation, and behind <c>foreach</c> over an array or a framework collection.</summary>
    private static bool IsCompilersOwn(IOperation call, INamedTypeSymbol type)
    {
        if (type.Name is "Monitor" or "Lock" or "Scope" or "DefaultInterpolatedStringHandler")
            return true;
        if (call.Syntax.FirstAncestorOrSelf<StatementSyntax>() is not CommonForEachStatementSyntax)
            return false;
        return type.IsValueType || call.Callee() is { ReturnType.IsValueType: true, Name: "GetEnumerator" }
            || type.SpecialType is SpecialType.System_Collections_IEnumerable or SpecialType.System_String or SpecialType.System_IDisposable
            || type.SpecialType == SpecialType.System_Collections_IEnumerator || type.Name == "CharEnumerator";
    }

    private static bool IsLastStatement(SyntaxNode declaration, Func<SyntaxNode, bool> test)
    {
        SyntaxNode? body = declaration.ChildNodes().LastOrDefault();
        SyntaxNode? last = body is ArrowExpressionClauseSyntax arrow ? arrow.Expression : (body as BlockSyntax)?.Statements.LastOrDefault();
        return last is not null && test(last is ExpressionStatementSyntax statement ? statement.Expression : last)
            && !body!.DescendantNodes().Any(node => node is ReturnStatementSyntax or YieldStatementSyntax);
    }

    /// <summary>Whether a node is a try block from which no exception gets past the catch clauses.</summary>
    private static bool IsShielded(SyntaxNode node) => node is BlockSyntax { Parent: TryStatementSyntax attempt }
        && attempt.Catches.Any(clause => clause.Filter is null && clause.Declaration?.Type.ToString() is null or "Exception" or "System.Exception" or "global::System.Exception");

    private static bool IsEndless(SyntaxNode loop) =>
        loop is ForStatementSyntax { Condition: null } or WhileStatementSyntax { Condition.RawKind: (int)SyntaxKind.TrueLiteralExpression }
        && !loop.DescendantNodes().Any(node => node is BreakStatementSyntax or GotoStatementSyntax);

    /// <summary>A debug assertion is not there in a release build, and nor is what it is given.</summary>
    private static bool IsInDebugCall(IOperation call) => call.Ancestors().Any(outer => outer is IArgumentOperation { Parameter.ContainingType: { } type } && type.IsNamed("Diagnostics", "Debug"));

    private Ending FindEnding(IMethodSymbol callee)
    {
        SyntaxNode? declaration = callee.IsOverridable() || callee.IsAsync ? null : SourceBodies.Declaration(callee, cancel);
        if (declaration is not null && IsLastStatement(declaration, last => last is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "Exit" or "FailFast" } }
            && sources.OperationAt(last, cancel)?.Callee() is { } inner && EndingOf(inner, readSource: false) == Ending.EndsProcess))
        {
            return Ending.EndsProcess;
        }

        bool throws = callee.Attribute(Annotations, "DoesNotReturnAttribute") is not null
            || (declaration is not null && IsLastStatement(declaration, last => last is ThrowStatementSyntax or ThrowExpressionSyntax))
            || (callee is { ReturnsVoid: true, Name: "Fail" or "Throw" } && !callee.IsInSource() && callee.ContainingType.Name is "Assert" or "ExceptionDispatchInfo");
        return throws ? Ending.Throws : declaration is not null && IsLastStatement(declaration, IsEndless) ? Ending.LoopsForEver : Ending.Returns;
    }

    private bool CanThrow(IOperation call, int depth)
    {
        if (IsHarmless(call) || isPairHalf(call) || IsInDebugCall(call))
            return false;
        IMethodSymbol callee = call.Callee()!.OriginalDefinition;
        if (callee.IsOverridable())
            return true;
        if (!cache.CanThrow.TryGetValue((callee, depth), out bool canThrow))
            cache.CanThrow[(callee, depth)] = canThrow = SourceCanThrow(callee, depth);
        return canThrow;
    }

    private bool SourceCanThrow(IMethodSymbol callee, int depth)
    {
        SyntaxNode? declaration = SourceBodies.Declaration(callee, cancel);
        if (callee.MethodKind == MethodKind.Constructor && (!callee.ContainingType.IsInSource() || HasRunningInitializers(callee.ContainingType)))
            return true;
        if (declaration is null)
            return !(callee.AssociatedSymbol is not null && (callee.IsImplicitlyDeclared || callee.Attribute("CompilerServices", "CompilerGeneratedAttribute") is not null))
                && !(callee.MethodKind == MethodKind.Constructor && callee.ContainingType.BaseType?.SpecialType == SpecialType.System_Object);
        if (declaration is AccessorDeclarationSyntax { Body: null, ExpressionBody: null } or ParameterSyntax)
            return callee.IsExtern;
        if (declaration is TypeDeclarationSyntax)
            return callee.ContainingType.BaseType?.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType);

        // An async method keeps its exceptions for whoever awaits it, and an iterator has not started yet.
        if ((callee.IsAsync && !callee.ReturnsVoid) || declaration.DescendantNodes(node => node == declaration || node is not LocalFunctionStatementSyntax).Any(node => node is YieldStatementSyntax))
            return false;
        if (depth == MaxDepth || declaration.DescendantNodes(node => !IsShielded(node)).Any(node => node.Kind() is SyntaxKind.ThrowStatement or SyntaxKind.ThrowExpression or SyntaxKind.AwaitExpression))
            return true;
        return sources.BodyOf(callee, cancel) is not { } body || body.Descendants().Any(operation => operation switch
        {
            _ when operation.Syntax.Ancestors().TakeWhile(node => node != declaration).Any(IsShielded) => false,
            IInvocationOperation again when again.TargetMethod.OriginalDefinition.Is(callee) => false,
            IInvocationOperation { TargetMethod.ContainingType.SpecialType: SpecialType.System_Object, IsImplicit: true } => false,
            IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation => CanThrow(operation, depth + 1),
            IForEachLoopOperation loop => loop.Collection.Unwrap().Type is { TypeKind: TypeKind.Interface },
            IUsingOperation or IUsingDeclarationOperation => true,
            _ => AlwaysMayThrow(operation),
        });
    }

    private bool HasRunningInitializers(INamedTypeSymbol type) => type.DeclaringSyntaxReferences
        .SelectMany(part => part.GetSyntax(cancel).ChildNodes())
        .Where(member => member is FieldDeclarationSyntax or PropertyDeclarationSyntax { Initializer: not null } && !((MemberDeclarationSyntax)member).Modifiers.Any(SyntaxKind.StaticKeyword))
        .Any(member => member.DescendantNodes().Any(node => node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax));

    /// <summary>The answers for one compilation. They are keyed by depth too, so that none depends on the order of asking.</summary>
    internal sealed class Cache
    {
        public ConcurrentDictionary<IMethodSymbol, Ending> Endings { get; } = new(SymbolEqualityComparer.Default);

        public ConcurrentDictionary<(IMethodSymbol, int), bool> CanThrow { get; } = new();
    }
}
