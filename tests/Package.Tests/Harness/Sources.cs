namespace GfpScopes.Package.Tests.Harness;

/// <summary>Parts of users' projects that several tests need.</summary>
public static class Sources
{
    public const string Net10 = "<TargetFramework>net10.0</TargetFramework>";

    /// <summary>A class, in C# 7.3 and the base library only, whose one method returns with a lock held.</summary>
    public static string LeakedLock(string name, string mark = "// GFP101", string attribute = "") => $$"""
        public class {{name}}
        {
            private readonly System.Threading.ReaderWriterLockSlim _index = new System.Threading.ReaderWriterLockSlim();
            private int _count;

            {{attribute}}
            public void Add(bool full)
            {
                _index.EnterWriteLock(); {{mark}}
                if (full)
                    return;
                _count++;
                _index.ExitWriteLock();
            }
        }
        """;

    /// <summary>A type with a pair of its own, and a method that leaves the pair open.</summary>
    public static string LeakedGate(string name) => $$"""
        namespace Acme
        {
            public abstract class {{name}}
            {
                public abstract void Enter();
                public abstract void Leave();

                public static void Pass({{name}} gate, bool busy)
                {
                    gate.Enter(); // GFP101
                    if (busy)
                        return;
                    gate.Leave();
                }
            }
        }
        """;
}
