using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>How far a value gets from the locals that hold it, from the nearest to the farthest.</summary>
internal enum Custody
{
    Stays,

    /// <summary>Code out of sight gets it, and the body goes on using it.</summary>
    Lent,

    /// <summary>Code out of sight gets it last.</summary>
    Unknown,

    /// <summary>It is returned, stored or released by other code.</summary>
    Leaves,
}

/// <summary>
/// Follows a pooled array or a handle, and what is made from it, through a body and the methods that it is passed to.
/// </summary>
/// <param name="sites">The body.</param>
/// <param name="ownHalves">The body's own calls that release it.</param>
/// <param name="readsCallees">Without it, every method in source counts as out of sight.</param>
internal sealed class CustodyReader(BodySites sites, HashSet<IOperation> ownHalves, bool readsCallees)
{
    private const int MostCalleesRead = 8;

    /// <summary>How the methods of .NET start that keep or free a plain array or pointer.</summary>
    private static readonly string[] Keepers = ["SetBuffer", "SetHandle", "InitHandle", "WriteIntPtr", "ZeroFree"];

    private readonly Dictionary<ISymbol, Custody> _variables = new(SymbolEqualityComparer.Default);
    private List<ISymbol> _locals = [];
    private int _calleesRead;

    private ScopeAnalysis Analysis => sites.Around.Analysis;

    public Custody Of(List<ISymbol> locals)
    {
        _locals = locals;
        return locals.Max(local => OfVariable(local, sites.Member, isView: false));
    }

    private static Custody Max(Custody one, Custody other) => one > other ? one : other;

    private static bool IsAddress(ITypeSymbol? type) =>
        type is IPointerTypeSymbol or { SpecialType: SpecialType.System_IntPtr or SpecialType.System_UIntPtr };

    /// <summary>Whether the result of a call can refer to what the call was given.</summary>
    private bool CanRefer(IOperation call) => call.Type is { SpecialType: not SpecialType.System_String } type
        && (IsAddress(type)
            || call is IObjectCreationOperation or { Syntax.Parent: RefExpressionSyntax }
            || type is { IsRefLikeType: true } or { TypeKind: TypeKind.Interface or TypeKind.Error }
            || (type is not IArrayTypeSymbol && IsTaken(call))
            || type.Name is "Memory" or "ReadOnlyMemory" or "ArraySegment" or "MemoryHandle"
            || (type.IsInteger() && IsAddress(call.Instance()?.Type)));

    private Custody OfVariable(ISymbol variable, Member member, bool isView)
    {
        if (_variables.TryGetValue(variable, out Custody custody))
            return custody;
        _variables[variable] = Custody.Stays;
        foreach (IOperation use in member.UsesOf(variable)
            .Where(use => use is not IVariableDeclaratorOperation && !use.IsWritten()))
        {
            if ((custody = Max(custody, OfValue(use, member, isView))) == Custody.Leaves)
                break;
        }

        return _variables[variable] = custody;
    }

    /// <param name="value">The value, or something that refers to it.</param>
    /// <param name="member">The member that it is in.</param>
    /// <param name="isView">Whether it is only a span or an address, with which nobody can release the value.</param>
    private Custody OfValue(IOperation value, Member member, bool isView)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        isView |= value.Type?.IsRefLikeType == true || value.Callee()?.Name == "AddrOfPinnedObject";
        IOperation? user = value.Consumer();
        switch (user)
        {
            case IExpressionStatementOperation or ILoopOperation or IInterpolationOperation or INameOfOperation:
            case IArrayElementReferenceOperation or IIncrementOrDecrementOperation or ICompoundAssignmentOperation:
            case IIsPatternOperation { Pattern: IConstantPatternOperation or INegatedPatternOperation }:
            case IBinaryOperation when user.Type.IsBoolean():
                return Custody.Stays;
            case IUsingOperation or IVariableInitializerOperation when Neatness.IsUsed(value) && IsTaken(value):
                return Custody.Leaves;
            case IUsingOperation:
                return Custody.Stays;
            case IVariableInitializerOperation or ISimpleAssignmentOperation when value.StoredIn() is ILocalSymbol local:
                Custody onwards = user is ISimpleAssignmentOperation ? OfValue(user, member, isView) : Custody.Stays;
                return Max(OfVariable(local, member, isView), onwards);
            case IConversionOperation or IBinaryOperation or IConditionalOperation or ICoalesceOperation
                or IConditionalAccessOperation:
                return OfValue(user, member, isView);
            case IInvocationOperation or IPropertyReferenceOperation or IFieldReferenceOperation:
                return Max(AfterCall(OfReceiver(user, isView), user, member), OfResult(user, member, isView));
            case IArgumentOperation { Parent: { } call, Parameter: { } parameter }:
                return Max(AfterCall(OfArgument(value, call, parameter, isView), call, member), OfResult(call, member, isView));
            case IInvalidOperation or IDynamicInvocationOperation:
                return isView ? Custody.Stays : AfterCall(OfUnboundArgument(value), user, member);

            // Roslyn has no operation for "fixed", "*pointer" or "pointer[i]".
            case { Kind: OperationKind.None }:
                return user.Type is IPointerTypeSymbol ? OfValue(user, member, isView || !IsAddress(value.Type)) : Custody.Stays;
            default:
                return Custody.Leaves;
        }
    }

    private Custody OfResult(IOperation call, Member member, bool isView) =>
        CanRefer(call) && !ownHalves.Contains(call) ? OfValue(call, member, isView) : Custody.Stays;

    private bool IsOtherRelease(IOperation call) =>
        !ownHalves.Contains(call) && Analysis.Table.OwnedHalvesOf(call).Any(half => half.Role == Pairs.Role.Close);

    /// <summary>A pooled object may know its own way back.</summary>
    private Custody OfReceiver(IOperation use, bool isView)
    {
        if (isView || use is not IInvocationOperation { TargetMethod: var callee } || ownHalves.Contains(use))
            return Custody.Stays;
        if (IsOtherRelease(use) || (callee.Name is "Dispose" or "DisposeAsync" && IsTaken(use.Instance()!)))
            return Custody.Leaves;
        return IsFramework(callee) ? Custody.Stays : Custody.Unknown;
    }

    /// <summary>Whether it is the value itself, rather than a stream or the like that is made over it.</summary>
    private bool IsTaken(IOperation value) => _locals.Exists(local => local.VariableType().Is(value.Type));

    private bool IsFramework(IMethodSymbol callee) =>
        !Analysis.Sources.Owns(callee) && TypeNames.Of(callee.ContainingType).StartsWith("System.", StringComparison.Ordinal);

    private Custody OfArgument(IOperation value, IOperation call, IParameterSymbol parameter, bool isView)
    {
        if (isView || ownHalves.Contains(call))
            return Custody.Stays;
        if (IsOtherRelease(call) || parameter.RefKind is RefKind.Ref or RefKind.Out || call.Callee() is not { } callee)
            return Custody.Leaves;
        if (IsFramework(callee))
        {
            if (IsKeptByFramework(value, call, parameter))
                return Custody.Leaves;
            return MayKeepAddress(value, call) ? Custody.Unknown : Custody.Stays;
        }

        // Native code sees an array only while it runs.
        if (callee.IsExtern && value.Type is IArrayTypeSymbol)
            return Custody.Stays;
        if (call is IObjectCreationOperation)
            return Custody.Leaves;
        return OfParameter(callee, parameter.Ordinal);
    }

    /// <summary>An error in another argument still leaves it plain which method is meant.</summary>
    private Custody OfUnboundArgument(IOperation value) =>
        value.Syntax.Parent is ArgumentSyntax { NameColon: null, Parent: ArgumentListSyntax list } argument
        && list.Parent is InvocationExpressionSyntax call
        && value.SemanticModel?.GetSymbolInfo(call, sites.Cancel).CandidateSymbols
            is [IMethodSymbol { IsExtensionMethod: false } callee]
        && list.Arguments.Count == callee.Parameters.Length
            ? OfParameter(callee, list.Arguments.IndexOf(argument))
            : Custody.Unknown;

    private Custody OfParameter(IMethodSymbol callee, int ordinal)
    {
        if (!readsCallees || callee.IsOverridable() || _calleesRead++ >= MostCalleesRead)
            return Custody.Unknown;
        return Analysis.BodyOf(callee.OriginalDefinition, sites.Cancel) is { Method: { } method } body
            ? OfVariable(method.Parameters[ordinal], body.Member, isView: false)
            : Custody.Unknown;
    }

    private static bool IsKeptByFramework(IOperation value, IOperation call, IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type is ITypeParameterSymbol or { SpecialType: SpecialType.System_Object }
        || Keepers.Any(start => call.Callee()!.Name.StartsWith(start, StringComparison.Ordinal))
        || call.Callee()!.MethodKind == MethodKind.DelegateInvoke
        || call.Arguments().Any(argument => argument.Parameter?.Type.TypeKind == TypeKind.Delegate)
        || (call is IObjectCreationOperation && call.Type.IsDisposable() && value.Type is not IArrayTypeSymbol);

    /// <summary>But for those that copy and convert, the methods of .NET that take an address mostly pass it to native code.</summary>
    private bool MayKeepAddress(IOperation value, IOperation call) =>
        IsAddress(value.Type) && call is IInvocationOperation && Analysis.Library.Of(call) is Behaviour.Unlisted or Behaviour.Io;

    /// <summary>A body that goes on to use the value has not given it away.</summary>
    private Custody AfterCall(Custody custody, IOperation call, Member member)
    {
        if (custody != Custody.Unknown || member != sites.Member)
            return custody;
        SyntaxNode reach = call.Syntax.Ancestors().FirstOrDefault(EndsInJump) ?? sites.Body.Operation.Syntax;
        bool IsLater(IOperation use) =>
            use.Syntax.SpanStart >= call.Syntax.Span.End && (reach.Contains(use.Syntax) || use.IsInFinally());
        return _locals.SelectMany(member.UsesOf).Any(use => IsLater(use) && !use.IsWritten()) ? Custody.Lent : custody;

        static bool EndsInJump(SyntaxNode node) =>
            ((node as BlockSyntax)?.Statements.LastOrDefault() ?? node)
                is ReturnStatementSyntax or ContinueStatementSyntax or BreakStatementSyntax;
    }
}
