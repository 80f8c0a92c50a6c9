using System.Reflection;

namespace GfpScopes.Runtime.Tests;

public class AttributeTests
{
    [Fact]
    public void Attributes_keep_their_arguments()
    {
        static T Find<T>(string member) where T : Attribute => typeof(IJournal).GetMember(member)[0].GetCustomAttribute<T>()!;

        Assert.Equal(Gfp.Fs, typeof(IJournal).GetCustomAttribute<ReclaimLockAttribute>()!.Level);
        Assert.Equal(Gfp.Io, Find<ReclaimLockAttribute>(nameof(IJournal.Gate)).Level);
        Assert.Equal("journal", Find<SavesAttribute>(nameof(IJournal.Begin)).Name);
        Assert.Equal("lock thread", Find<SavesAttribute>(nameof(IJournal.Begin)).Options);
        Assert.Equal("try", Find<SavesAttribute>(nameof(IJournal.TryBegin)).Options);
        Assert.Equal("journal", Find<RestoresAttribute>(nameof(IJournal.End)).Name);
    }

    [Fact]
    public void The_runtime_references_only_the_framework() =>
        Assert.All(typeof(Memalloc).Assembly.GetReferencedAssemblies(), reference => Assert.StartsWith("System.", reference.Name));

    [ReclaimLock(Gfp.Fs)]
    private interface IJournal
    {
        [ReclaimLock(Gfp.Io)]
        object Gate { get; }

        [Saves("journal", "lock thread")]
        void Begin();

        [Saves("journal", Options = "try")]
        bool TryBegin();

        [Restores("journal")]
        void End();
    }
}
