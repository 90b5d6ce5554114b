//! Starting a worker thread on another core than its parent's.
//!
//! In a virtual machine Linux often leaves a new thread waiting behind its parent for several milliseconds, while other
//! cores are idle. That is much of a short check.

use std::io;
use std::thread::{Builder, JoinHandle};

/// Once it has been moved, the thread may run wherever its parent may.
pub fn spawn_elsewhere(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    let thread = Builder::new().name(name.into()).spawn(work)?;
    #[cfg(target_os = "linux")]
    evict(&thread);
    Ok(thread)
}

/// It is only a hint, so a failure is ignored.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn evict(thread: &JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;

    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: zeros are an empty set, the sets have the size that is given, and the handle keeps the thread's id valid.
    unsafe {
        let (mut allowed, here) = (std::mem::zeroed(), libc::sched_getcpu() as usize);
        if here < 8 * SIZE && libc::sched_getaffinity(0, SIZE, &mut allowed) == 0 {
            let mut others = allowed;
            libc::CPU_CLR(here, &mut others);
            for cores in [others, allowed] {
                libc::pthread_setaffinity_np(thread.as_pthread_t() as libc::pthread_t, SIZE, &cores);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::thread::available_parallelism;

    #[test]
    fn the_thread_keeps_all_the_cores() {
        let ((start, started), (answer, answered)) = (channel(), channel());
        let work = move || started.recv().map(|()| answer.send(available_parallelism().unwrap())).unwrap().unwrap();
        let thread = super::spawn_elsewhere("test", work).unwrap();
        start.send(()).unwrap();
        assert_eq!(answered.recv().unwrap(), available_parallelism().unwrap());
        thread.join().unwrap();
    }
}
