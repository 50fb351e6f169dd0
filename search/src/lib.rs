mod sat;
mod lp;
