mod lp;
mod sat;
